!> The Fortran side of bindings.cpp.
module bench_bindings
    use, intrinsic :: iso_c_binding, only: c_bool, c_int, dp => c_double
    use nonsmooth, only: nonsmooth_result, NSO_SUM_ABS, solve_least_squares, solve_sum_abs
    implicit none
    private
    public :: solve_in_fortran
contains
    subroutine residual(x, r)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: r(:)
        integer :: i
        do i = 1, size(x), 2
            r(i) = 10*(x(i + 1) - x(i)*x(i))
            r(i + 1) = 1 - x(i)
        end do
    end subroutine residual

    subroutine jacobian(x, jac)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: jac(:, :)
        integer :: i
        jac = 0
        do i = 1, size(x), 2
            jac(i, i) = -20*x(i)
            jac(i, i + 1) = 10
            jac(i + 1, i) = -1
        end do
    end subroutine jacobian

    !> Returns the count of evaluations.
    real(dp) function solve_in_fortran(kind, derived, n, x) bind(c)
        integer(c_int), value :: kind, n
        logical(c_bool), value :: derived
        real(dp), intent(inout) :: x(n)
        type(nonsmooth_result) :: result
        if (kind == NSO_SUM_ABS) then
            call solve_sum_abs(residual, n, x, result)
        else if (derived) then
            call solve_least_squares(residual, n, x, result, jacobian=jacobian)
        else
            call solve_least_squares(residual, n, x, result)
        end if
        solve_in_fortran = real(result%evaluations, dp)
    end function solve_in_fortran
end module bench_bindings
