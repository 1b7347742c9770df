!> The Fortran twin of answers.c.
module twin
    use, intrinsic :: iso_fortran_env, only: dp => real64
    implicit none
    private
    integer, parameter, public :: rows(5) = [1, 2, 1, 2, 3], columns(5) = [1, 1, 2, 2, 1]
    public :: smoothing, sparse_slopes, slopes, residual, sparse_jacobian, jacobian
    public :: objective, subgradient, prox
contains
    real(dp) function soft_abs(t, mu)
        real(dp), intent(in) :: t, mu
        soft_abs = sqrt(t*t + mu*mu)
    end function soft_abs

    subroutine smoothing(x, mu, r)
        real(dp), intent(in) :: x(:), mu
        real(dp), intent(out) :: r(:)
        real(dp) :: three(3)
        three = [(x(1)*x(1) + soft_abs(x(2), mu)) - 3, x(1)*x(2) - 1, x(1) - 2]
        r = three(:size(r))
        if (size(r) == 1) r = soft_abs(x(1) - 1, mu) + 2*soft_abs(x(2) + 0.5_dp, mu)
    end subroutine smoothing

    subroutine sparse_slopes(x, mu, values)
        real(dp), intent(in) :: x(:), mu
        real(dp), intent(out) :: values(:)
        real(dp) :: five(5)
        five = [2*x(1), x(2), 0.0_dp, x(1), 1.0_dp]
        if (abs(x(2)) > 0) five(3) = x(2)/soft_abs(x(2), mu)
        values = five(:size(values))
    end subroutine sparse_slopes

    subroutine slopes(x, mu, jac)
        real(dp), intent(in) :: x(:), mu
        real(dp), intent(out) :: jac(:, :)
        real(dp) :: values(5)
        integer :: k
        call sparse_slopes(x, mu, values)
        do k = 1, size(jac, 1) + 2
            jac(rows(k), columns(k)) = values(k)
        end do
    end subroutine slopes

    subroutine residual(x, r)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: r(:)
        call smoothing(x, 0.0_dp, r)
    end subroutine residual

    subroutine sparse_jacobian(x, values)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: values(:)
        call sparse_slopes(x, 0.0_dp, values)
    end subroutine sparse_jacobian

    subroutine jacobian(x, jac)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: jac(:, :)
        call slopes(x, 0.0_dp, jac)
    end subroutine jacobian

    subroutine objective(x, f)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: f
        real(dp) :: r(1)
        call residual(x, r)
        f = r(1)
    end subroutine objective

    subroutine subgradient(x, f, g)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: f, g(:)
        g = merge([-1, -2], [1, 2], x < [1.0_dp, -0.5_dp])
        call objective(x, f)
    end subroutine subgradient

    subroutine prox(x, lambda, f, p)
        real(dp), intent(in) :: x(:), lambda
        real(dp), intent(out) :: f, p(:)
        p = min(max([1.0_dp, -0.5_dp], x - [1, 2]*lambda), x + [1, 2]*lambda)
        call objective(p, f)
    end subroutine prox
end module twin

program answers
    use, intrinsic :: ieee_arithmetic, only: ieee_negative_inf, ieee_value
    use, intrinsic :: iso_fortran_env, only: dp => real64, int32
    ! allow(use-all)
    use nonsmooth
    use twin, only: columns, jacobian, objective, prox, residual, rows, slopes, smoothing, &
        sparse_jacobian, sparse_slopes, subgradient
    implicit none
    integer(int32) :: problem, method
    integer :: bounded, ended
    character(len=32) :: preset, functions

    read (*, *)
    do
        read (*, *, iostat=ended) problem, method, preset, functions, bounded
        if (ended /= 0) exit
        call run()
    end do
contains
    !> What is unallocated or disassociated is passed as absent.
    subroutine run()
        procedure(nonsmooth_residual), pointer :: r, sj
        procedure(nonsmooth_jacobian), pointer :: j
        procedure(nonsmooth_smoothing), pointer :: s, ssj
        procedure(nonsmooth_smoothing_jacobian), pointer :: dsj
        procedure(nonsmooth_objective), pointer :: f
        procedure(nonsmooth_subgradient), pointer :: g
        procedure(nonsmooth_prox), pointer :: p
        procedure(solve_sum_abs), pointer :: solve
        integer, allocatable :: i(:), k(:)
        real(dp), allocatable :: lower(:), upper(:)
        type(nonsmooth_option) :: options(2)
        type(nonsmooth_result) :: result
        real(dp) :: x(2)

        nullify (r, sj, j, s, ssj, dsj, f, g, p)
        if (index(functions, "smoothing") > 0) s => smoothing
        if (index(functions, "smoothing") == 0) r => residual
        if (functions == "dense") j => jacobian
        if (functions == "sparse") sj => sparse_jacobian
        if (functions == "smoothing_dense") dsj => slopes
        if (functions == "smoothing_sparse") ssj => sparse_slopes
        if (functions == "values") f => objective
        if (functions == "subgradient") g => subgradient
        if (functions == "prox") p => prox
        if (index(functions, "sparse") > 0) then
            i = rows(:merge(4, 5, problem == NSO_COMPLEMENTARITY))
            k = columns(:size(i))
        end if
        if (bounded == 1) then
            lower = [0.25_dp, ieee_value(0.0_dp, ieee_negative_inf)]
            upper = [1.25_dp, 4.0_dp]
        end if
        options = [nonsmooth_option("preset", preset), nonsmooth_option("max_evaluations", 200)]
        x = [0.5_dp, 3.0_dp]
        select case (problem)
        case (NSO_LEAST_SQUARES)
            call solve_least_squares(r, 3, x, result, j, sj, i, k, s, dsj, ssj, lower, upper, &
                algorithm=method, preset=preset, max_evaluations=200)
        case (NSO_COMPLEMENTARITY)
            call solve_complementarity(r, x, result, j, sj, i, k, lower, upper, algorithm=method, &
                options=options)
        case (NSO_MINIMIZE)
            call solve_minimize(f, x, result, g, p, s, lower=lower, upper=upper, algorithm=method, &
                options=options)
        case default
            solve => solve_sum_abs
            if (problem == NSO_MAX_ABS) solve => solve_max_abs
            if (problem == NSO_MAX) solve => solve_minimax
            call solve(r, 3, x, result, j, sj, i, k, lower, upper, algorithm=method, &
                options=options)
        end select
        print "(3(i0, 1x), 3es26.17e3)", result%status, result%iterations, result%evaluations, &
            result%objective, x
    end subroutine run
end program answers
