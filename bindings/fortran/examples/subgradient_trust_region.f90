!> A nonconvex function with a subgradient, by ask and tell: 8 |x^2 - y| + (1 - x)^2.
program subgradient_trust_region
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use nonsmooth, only: nonsmooth_result, nonsmooth_solver, NSO_ASK_PROGRESS, &
        NSO_ASK_SUBGRADIENT, NSO_MINIMIZE, NSO_RUNNING
    implicit none
    type(nonsmooth_solver) :: solver
    type(nonsmooth_result) :: result
    real(dp) :: x(2) = [-1.2_dp, 1.0_dp], valley, side
    integer :: status, request

    call solver%create(NSO_MINIMIZE, 2, 1, declare=[NSO_ASK_SUBGRADIENT])
    call solver%start(x)
    do
        call solver%ask(status, request, x)
        if (status /= NSO_RUNNING) exit
        if (request == NSO_ASK_PROGRESS) cycle
        valley = x(1)**2 - x(2)
        side = sign(8.0_dp, valley)
        call solver%tell(f=side*valley + (1 - x(1))**2, values=[2*side*x(1) - 2*(1 - x(1)), -side])
    end do
    call solver%result(x, result)
    call solver%free()
    print "(a, /, a, 2f10.6)", result%message, "x and y:", x
    if (.not. norm2(x - 1) < 1e-3_dp) error stop "wrong answer"
end program subgradient_trust_region
