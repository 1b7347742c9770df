!> A convex function given by its prox: the distance sum |x_i - 1|, in 10,000 variables.
module distance
    use, intrinsic :: iso_fortran_env, only: dp => real64
    implicit none
    private
    public :: shrink
contains
    subroutine shrink(x, lambda, f, p)
        real(dp), intent(in) :: x(:), lambda
        real(dp), intent(out) :: f, p(:)
        p = min(max(1.0_dp, x - lambda), x + lambda)
        f = sum(abs(p - 1))
    end subroutine shrink
end module distance

program scaled_cg
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use distance, only: shrink
    use nonsmooth, only: nonsmooth_result, solve_minimize
    implicit none
    real(dp), allocatable :: x(:)
    type(nonsmooth_result) :: result
    integer :: i

    x = [(50*sin(real(i, dp)), i=1, 10000)]
    call solve_minimize(x=x, result=result, prox=shrink, verbosity=2)
    if (.not. all(abs(x - 1) < 1e-6_dp)) error stop "wrong answer"
end program scaled_cg
