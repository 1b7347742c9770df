! Part of nonsmooth.f90: one call for each kind of problem.
! All that can be under way during a nested solve is marked recursive, which gfortran does not yet
! assume.

!> Minimises half the sum of squares of m residuals. A smoothing may stand in for `residual`.
recursive subroutine solve_least_squares(residual, m, x, result, jacobian, sparse_jacobian, &
        rows, columns, smoothing, smoothing_jacobian, sparse_smoothing_jacobian, lower, upper, &
        scale, algorithm, preset, tolerance, max_iterations, max_evaluations, verbosity, &
        options, monitor, stat, settings, model)
    procedure(nonsmooth_residual), optional :: residual
    integer, intent(in) :: m
    real(dp), intent(inout) :: x(:)
    type(nonsmooth_result), intent(out) :: result
    procedure(nonsmooth_jacobian), optional :: jacobian
    procedure(nonsmooth_residual), optional :: sparse_jacobian
    integer, intent(in), optional :: rows(:), columns(:)
    procedure(nonsmooth_smoothing), optional :: smoothing
    procedure(nonsmooth_smoothing_jacobian), optional :: smoothing_jacobian
    procedure(nonsmooth_smoothing), optional :: sparse_smoothing_jacobian
    real(dp), intent(in), optional :: lower(:), upper(:), scale(:), tolerance
    integer(c_int32_t), intent(in), optional :: algorithm
    integer, intent(in), optional :: max_iterations, max_evaluations, verbosity
    character(len=*), intent(in), optional :: preset
    type(nonsmooth_option), intent(in), optional :: options(:)
    procedure(nonsmooth_monitor), optional :: monitor
    integer, intent(out), optional :: stat
    type(nonsmooth_settings), intent(in), optional :: settings
    class(nonsmooth_model), intent(inout), target, optional :: model
    type(nonsmooth_solver) :: solver

    call solver%create(NSO_LEAST_SQUARES, size(x), m, residual=residual, jacobian=jacobian, &
        sparse_jacobian=sparse_jacobian, rows=rows, columns=columns, smoothing=smoothing, &
        smoothing_jacobian=smoothing_jacobian, &
        sparse_smoothing_jacobian=sparse_smoothing_jacobian, lower=lower, upper=upper, &
        scale=scale, algorithm=algorithm, monitor=monitor, stat=result%status, &
        settings=settings, model=model)
    call run_once(solver, x, result, preset, tolerance, max_iterations, max_evaluations, &
        verbosity, options, stat)
end subroutine solve_least_squares

!> Finds x >= 0 with F(x) >= 0 and x F(x) = 0, or the like for other bounds.
recursive subroutine solve_complementarity(residual, x, result, jacobian, sparse_jacobian, &
        rows, columns, lower, upper, scale, algorithm, preset, tolerance, max_iterations, &
        max_evaluations, verbosity, options, monitor, stat, settings, model)
    procedure(nonsmooth_residual), optional :: residual
    real(dp), intent(inout) :: x(:)
    type(nonsmooth_result), intent(out) :: result
    procedure(nonsmooth_jacobian), optional :: jacobian
    procedure(nonsmooth_residual), optional :: sparse_jacobian
    integer, intent(in), optional :: rows(:), columns(:)
    real(dp), intent(in), optional :: lower(:), upper(:), scale(:), tolerance
    integer(c_int32_t), intent(in), optional :: algorithm
    integer, intent(in), optional :: max_iterations, max_evaluations, verbosity
    character(len=*), intent(in), optional :: preset
    type(nonsmooth_option), intent(in), optional :: options(:)
    procedure(nonsmooth_monitor), optional :: monitor
    integer, intent(out), optional :: stat
    type(nonsmooth_settings), intent(in), optional :: settings
    class(nonsmooth_model), intent(inout), target, optional :: model
    type(nonsmooth_solver) :: solver

    call solver%create(NSO_COMPLEMENTARITY, size(x), size(x), residual=residual, &
        jacobian=jacobian, sparse_jacobian=sparse_jacobian, rows=rows, columns=columns, &
        lower=lower, upper=upper, scale=scale, algorithm=algorithm, monitor=monitor, &
        stat=result%status, settings=settings, model=model)
    call run_once(solver, x, result, preset, tolerance, max_iterations, max_evaluations, &
        verbosity, options, stat)
end subroutine solve_complementarity

!> Minimises the sum of the absolute values of m residuals.
recursive subroutine solve_sum_abs(residual, m, x, result, jacobian, sparse_jacobian, rows, &
        columns, lower, upper, scale, algorithm, preset, tolerance, max_iterations, &
        max_evaluations, verbosity, options, monitor, stat, settings, model)
    procedure(nonsmooth_residual), optional :: residual
    integer, intent(in) :: m
    real(dp), intent(inout) :: x(:)
    type(nonsmooth_result), intent(out) :: result
    procedure(nonsmooth_jacobian), optional :: jacobian
    procedure(nonsmooth_residual), optional :: sparse_jacobian
    integer, intent(in), optional :: rows(:), columns(:)
    real(dp), intent(in), optional :: lower(:), upper(:), scale(:), tolerance
    integer(c_int32_t), intent(in), optional :: algorithm
    integer, intent(in), optional :: max_iterations, max_evaluations, verbosity
    character(len=*), intent(in), optional :: preset
    type(nonsmooth_option), intent(in), optional :: options(:)
    procedure(nonsmooth_monitor), optional :: monitor
    integer, intent(out), optional :: stat
    type(nonsmooth_settings), intent(in), optional :: settings
    class(nonsmooth_model), intent(inout), target, optional :: model
    type(nonsmooth_solver) :: solver

    call solver%create(NSO_SUM_ABS, size(x), m, residual=residual, jacobian=jacobian, &
        sparse_jacobian=sparse_jacobian, rows=rows, columns=columns, lower=lower, upper=upper, &
        scale=scale, algorithm=algorithm, monitor=monitor, stat=result%status, &
        settings=settings, model=model)
    call run_once(solver, x, result, preset, tolerance, max_iterations, max_evaluations, &
        verbosity, options, stat)
end subroutine solve_sum_abs

!> Minimises the largest absolute value of m residuals.
recursive subroutine solve_max_abs(residual, m, x, result, jacobian, sparse_jacobian, rows, &
        columns, lower, upper, scale, algorithm, preset, tolerance, max_iterations, &
        max_evaluations, verbosity, options, monitor, stat, settings, model)
    procedure(nonsmooth_residual), optional :: residual
    integer, intent(in) :: m
    real(dp), intent(inout) :: x(:)
    type(nonsmooth_result), intent(out) :: result
    procedure(nonsmooth_jacobian), optional :: jacobian
    procedure(nonsmooth_residual), optional :: sparse_jacobian
    integer, intent(in), optional :: rows(:), columns(:)
    real(dp), intent(in), optional :: lower(:), upper(:), scale(:), tolerance
    integer(c_int32_t), intent(in), optional :: algorithm
    integer, intent(in), optional :: max_iterations, max_evaluations, verbosity
    character(len=*), intent(in), optional :: preset
    type(nonsmooth_option), intent(in), optional :: options(:)
    procedure(nonsmooth_monitor), optional :: monitor
    integer, intent(out), optional :: stat
    type(nonsmooth_settings), intent(in), optional :: settings
    class(nonsmooth_model), intent(inout), target, optional :: model
    type(nonsmooth_solver) :: solver

    call solver%create(NSO_MAX_ABS, size(x), m, residual=residual, jacobian=jacobian, &
        sparse_jacobian=sparse_jacobian, rows=rows, columns=columns, lower=lower, upper=upper, &
        scale=scale, algorithm=algorithm, monitor=monitor, stat=result%status, &
        settings=settings, model=model)
    call run_once(solver, x, result, preset, tolerance, max_iterations, max_evaluations, &
        verbosity, options, stat)
end subroutine solve_max_abs

!> Minimises the largest of m values.
recursive subroutine solve_minimax(residual, m, x, result, jacobian, sparse_jacobian, rows, &
        columns, lower, upper, scale, algorithm, preset, tolerance, max_iterations, &
        max_evaluations, verbosity, options, monitor, stat, settings, model)
    procedure(nonsmooth_residual), optional :: residual
    integer, intent(in) :: m
    real(dp), intent(inout) :: x(:)
    type(nonsmooth_result), intent(out) :: result
    procedure(nonsmooth_jacobian), optional :: jacobian
    procedure(nonsmooth_residual), optional :: sparse_jacobian
    integer, intent(in), optional :: rows(:), columns(:)
    real(dp), intent(in), optional :: lower(:), upper(:), scale(:), tolerance
    integer(c_int32_t), intent(in), optional :: algorithm
    integer, intent(in), optional :: max_iterations, max_evaluations, verbosity
    character(len=*), intent(in), optional :: preset
    type(nonsmooth_option), intent(in), optional :: options(:)
    procedure(nonsmooth_monitor), optional :: monitor
    integer, intent(out), optional :: stat
    type(nonsmooth_settings), intent(in), optional :: settings
    class(nonsmooth_model), intent(inout), target, optional :: model
    type(nonsmooth_solver) :: solver

    call solver%create(NSO_MAX, size(x), m, residual=residual, jacobian=jacobian, &
        sparse_jacobian=sparse_jacobian, rows=rows, columns=columns, lower=lower, upper=upper, &
        scale=scale, algorithm=algorithm, monitor=monitor, stat=result%status, &
        settings=settings, model=model)
    call run_once(solver, x, result, preset, tolerance, max_iterations, max_evaluations, &
        verbosity, options, stat)
end subroutine solve_minimax

!> Minimises a function given by its values, a subgradient, a prox or a smoothing. With
!> constraints, `residual` writes f and then their values, and `jacobian` their subgradients.
recursive subroutine solve_minimize(objective, x, result, subgradient, prox, smoothing, &
        smoothing_jacobian, lower, upper, scale, algorithm, preset, tolerance, max_iterations, &
        max_evaluations, verbosity, options, monitor, stat, settings, model, residual, jacobian)
    procedure(nonsmooth_objective), optional :: objective
    procedure(nonsmooth_residual), optional :: residual
    procedure(nonsmooth_jacobian), optional :: jacobian
    real(dp), intent(inout) :: x(:)
    type(nonsmooth_result), intent(out) :: result
    procedure(nonsmooth_subgradient), optional :: subgradient
    procedure(nonsmooth_prox), optional :: prox
    procedure(nonsmooth_smoothing), optional :: smoothing
    procedure(nonsmooth_smoothing_jacobian), optional :: smoothing_jacobian
    real(dp), intent(in), optional :: lower(:), upper(:), scale(:), tolerance
    integer(c_int32_t), intent(in), optional :: algorithm
    integer, intent(in), optional :: max_iterations, max_evaluations, verbosity
    character(len=*), intent(in), optional :: preset
    type(nonsmooth_option), intent(in), optional :: options(:)
    procedure(nonsmooth_monitor), optional :: monitor
    integer, intent(out), optional :: stat
    type(nonsmooth_settings), intent(in), optional :: settings
    class(nonsmooth_model), intent(inout), target, optional :: model
    type(nonsmooth_solver) :: solver

    call solver%create(NSO_MINIMIZE, size(x), 1, objective=objective, subgradient=subgradient, &
        prox=prox, smoothing=smoothing, smoothing_jacobian=smoothing_jacobian, lower=lower, &
        upper=upper, scale=scale, algorithm=algorithm, monitor=monitor, stat=result%status, &
        settings=settings, model=model, residual=residual, jacobian=jacobian)
    call run_once(solver, x, result, preset, tolerance, max_iterations, max_evaluations, &
        verbosity, options, stat)
end subroutine solve_minimize

!> Sets the options of a solver that was just created, runs it and frees it.
recursive subroutine run_once(solver, x, result, preset, tolerance, max_iterations, &
        max_evaluations, verbosity, options, stat)
    type(nonsmooth_solver), intent(inout) :: solver
    real(dp), intent(inout) :: x(:)
    type(nonsmooth_result), intent(inout) :: result
    character(len=*), intent(in), optional :: preset
    real(dp), intent(in), optional :: tolerance
    integer, intent(in), optional :: max_iterations, max_evaluations, verbosity
    type(nonsmooth_option), intent(in), optional :: options(:)
    integer, intent(out), optional :: stat
    integer :: k, error

    if (present(preset)) call set_option(solver, text_option("preset", preset))
    if (present(tolerance)) call set_option(solver, number_option("tolerance", tolerance))
    if (present(verbosity)) call set_option(solver, integer_option("verbosity", verbosity))
    if (present(max_iterations)) then
        call set_option(solver, integer_option("max_iterations", max_iterations))
    end if
    if (present(max_evaluations)) then
        call set_option(solver, integer_option("max_evaluations", max_evaluations))
    end if
    if (present(options)) then
        do k = 1, size(options)
            call set_option(solver, options(k))
        end do
    end if
    if (solver%error == NSO_OK) call solver%start(x, error)
    if (solver%error == NSO_OK) call solver%solve(x, result, error)
    if (solver%error /= NSO_OK) then
        result%status = solver%error
        result%message = solver%error_text
    end if
    call solver%free()
    call report(solver, stat)
end subroutine run_once
