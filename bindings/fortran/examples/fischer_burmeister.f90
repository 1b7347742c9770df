!> Complementarity with a sparse Jacobian: a loaded string that sags onto a floor.
module string
    use, intrinsic :: iso_fortran_env, only: dp => real64
    implicit none
    private
    integer, parameter, public :: n = 99
    real(dp), parameter :: h = 1.0_dp/(n + 1), load = 8
    public :: force, stiffness
contains
    subroutine force(u, r)
        real(dp), intent(in) :: u(:)
        real(dp), intent(out) :: r(:)
        r = (2*u - eoshift(u, 1) - eoshift(u, -1))/h**2 + load
    end subroutine force

    !> The diagonal, and then the entries below and above it.
    subroutine stiffness(u, values)
        real(dp), intent(in) :: u(:)
        real(dp), intent(out) :: values(:)
        values(:size(u)) = 2/h**2
        values(size(u) + 1:) = -1/h**2
    end subroutine stiffness
end module string

program fischer_burmeister
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use nonsmooth, only: nonsmooth_result, solve_complementarity
    use string, only: force, n, stiffness
    implicit none
    real(dp), parameter :: ground(n) = -0.25_dp
    real(dp) :: u(n) = 0
    type(nonsmooth_result) :: result
    integer :: i, touching

    call solve_complementarity(force, u, result, lower=ground, sparse_jacobian=stiffness, &
        rows=[(i, i=1, n), (i, i=2, n), (i, i=1, n - 1)], &
        columns=[(i, i=1, n), (i, i=1, n - 1), (i, i=2, n)])
    touching = count(u < ground + 1e-7_dp)
    print "(a, /, i0, a)", result%message, touching, " points touch the floor"
    if (touching /= 51) error stop "the middle half of the string should touch"
end program fischer_burmeister
