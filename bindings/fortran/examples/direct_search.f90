!> An L1 fit with no derivatives: the decay y = a exp(-b t), through an outlier.
!> The data travel in an extension of nonsmooth_model.
module decay
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use nonsmooth, only: nonsmooth_model
    implicit none
    private

    type, extends(nonsmooth_model), public :: decay_fit
        real(dp), allocatable :: t(:), y(:)
    contains
        procedure :: residual
    end type decay_fit
contains
    subroutine residual(self, x, r)
        class(decay_fit), intent(inout) :: self
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: r(:)
        r = x(1)*exp(-x(2)*self%t) - self%y
    end subroutine residual
end module decay

program direct_search
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use decay, only: decay_fit
    use nonsmooth, only: nonsmooth_result, NSO_DIRECT_SEARCH, solve_sum_abs
    implicit none
    type(decay_fit) :: fit
    type(nonsmooth_result) :: result
    real(dp) :: x(2) = 1
    integer :: i

    fit%t = [(real(i, dp), i=0, 9)]
    fit%y = 5*exp(-0.3_dp*fit%t)
    fit%y(5) = fit%y(5) + 10

    call solve_sum_abs(m=size(fit%t), x=x, result=result, model=fit, lower=[0.0_dp], &
        algorithm=NSO_DIRECT_SEARCH)
    print "(a, /, a, 2f10.6)", result%message, "a and b:", x
    if (.not. norm2(x - [5.0_dp, 0.3_dp]) < 1e-5_dp) error stop "wrong answer"
end program direct_search
