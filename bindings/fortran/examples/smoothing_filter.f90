!> Least squares with a kink: fits the hinge y = a + b max(t - c, 0), through a smoothing.
module hinge
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use nonsmooth, only: nso_smooth_plus
    implicit none
    private
    real(dp), parameter, public :: t(*) = [0, 1, 2, 3, 4, 5, 6], y(*) = [1, 1, 1, 2, 4, 6, 8]
    public :: misfit, slopes
contains
    subroutine misfit(x, mu, r)
        real(dp), intent(in) :: x(:), mu
        real(dp), intent(out) :: r(:)
        integer :: i
        do i = 1, size(t)
            r(i) = x(1) + x(2)*nso_smooth_plus(t(i) - x(3), mu) - y(i)
        end do
    end subroutine misfit

    subroutine slopes(x, mu, jac)
        real(dp), intent(in) :: x(:), mu
        real(dp), intent(out) :: jac(:, :)
        real(dp) :: slope
        integer :: i
        do i = 1, size(t)
            jac(i, 1) = 1
            jac(i, 2) = nso_smooth_plus(t(i) - x(3), mu, slope)
            jac(i, 3) = -x(2)*slope
        end do
    end subroutine slopes
end module hinge

program smoothing_filter
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use hinge, only: misfit, slopes, t
    use nonsmooth, only: nonsmooth_result, solve_least_squares
    implicit none
    real(dp) :: x(3) = [0, 1, 1]
    type(nonsmooth_result) :: result

    call solve_least_squares(m=size(t), x=x, result=result, smoothing=misfit, &
        smoothing_jacobian=slopes)
    print "(a, /, a, f0.6)", result%message, "The hinge is at ", x(3)
    if (.not. abs(x(3) - 2.5_dp) < 1e-6_dp) error stop "wrong answer"
end program smoothing_filter
