! Part of nonsmooth.f90: making and freeing a solver.
! In each method, `errmsg` receives the reason for a failure.

!> Makes the solver, after freeing what it held. `declare` lists the NSO_ASK_ requests that you
!> will answer yourself, through `tell` or `evaluate`. `rows` and `columns` count from 1, and
!> list every entry of the Jacobian that can ever be nonzero. A `model` must be a target, and
!> outlive the solver.
subroutine create(self, kind, n, m, residual, jacobian, sparse_jacobian, rows, columns, &
        smoothing, smoothing_jacobian, sparse_smoothing_jacobian, objective, subgradient, &
        prox, declare, lower, upper, scale, algorithm, monitor, stat, errmsg, settings, model)
    class(nonsmooth_solver), intent(inout), target :: self
    integer(c_int32_t), intent(in) :: kind
    integer, intent(in) :: n, m
    procedure(nonsmooth_residual), optional :: residual, sparse_jacobian
    procedure(nonsmooth_jacobian), optional :: jacobian
    integer, intent(in), optional :: rows(:), columns(:)
    integer(c_int32_t), intent(in), optional :: declare(:), algorithm
    procedure(nonsmooth_smoothing), optional :: smoothing, sparse_smoothing_jacobian
    procedure(nonsmooth_smoothing_jacobian), optional :: smoothing_jacobian
    procedure(nonsmooth_objective), optional :: objective
    procedure(nonsmooth_subgradient), optional :: subgradient
    procedure(nonsmooth_prox), optional :: prox
    real(dp), intent(in), optional :: lower(:), upper(:), scale(:)
    procedure(nonsmooth_monitor), optional :: monitor
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    type(nonsmooth_settings), intent(in), optional :: settings
    class(nonsmooth_model), intent(inout), target, optional :: model
    real(dp), allocatable :: below(:), above(:), sizes(:)
    type(c_ptr) :: problem
    integer(c_int32_t) :: method

    if (self%busy) then
        if (.not. is_ready(self)) call report(self, stat, errmsg)
        return
    end if
    call self%free()
    self%error = NSO_OK
    self%n = n
    self%m = m
    self%constraints = 0
    self%primal = 0
    self%is_verbose = .false.
    self%kind = kind
    self%is_sparse = present(rows)
    if (present(model)) self%model => model
    if (present(residual)) self%residual => residual
    if (present(jacobian)) self%jacobian => jacobian
    if (present(sparse_jacobian)) self%sparse_jacobian => sparse_jacobian
    if (present(smoothing)) self%smoothing => smoothing
    if (present(smoothing_jacobian)) self%smoothing_jacobian => smoothing_jacobian
    if (present(sparse_smoothing_jacobian)) then
        self%sparse_smoothing_jacobian => sparse_smoothing_jacobian
    end if
    if (present(objective)) self%objective => objective
    if (present(subgradient)) self%subgradient => subgradient
    if (present(prox)) self%prox => prox
    if (present(monitor)) self%monitor => monitor
    method = NSO_AUTO
    if (present(algorithm)) method = algorithm

    call check(self, nso_problem_new(kind, wide(n), wide(m), problem))
    if (present(settings)) call state_settings(self, problem, settings)
    call state_functions(self, problem, declare)
    call state_sparsity(self, problem, rows, columns)
    if (present(lower)) call spread_over(self, "lower", lower, below)
    if (present(upper)) call spread_over(self, "upper", upper, above)
    if (present(scale)) call spread_over(self, "scale", scale, sizes)
    if (self%error == NSO_OK .and. (present(lower) .or. present(upper))) then
        call check(self, nso_problem_set_bounds(problem, wide(n), below, above))
    end if
    if (self%error == NSO_OK .and. present(scale)) then
        call check(self, nso_problem_set_scale(problem, wide(n), sizes))
    end if
    if (self%error == NSO_OK) call check(self, nso_solver_new(problem, method, self%handle))
    call nso_problem_free(problem)
    if (self%error == NSO_OK) allocate (self%anchor)
    self%home = address_of(self%anchor)
    if (self%error == NSO_OK .and. present(settings)) then
        if (allocated(settings%journal)) call open_journal(self, settings%journal)
    end if
    call report(self, stat, errmsg)
end subroutine create

subroutine state_settings(self, problem, settings)
    class(nonsmooth_solver), intent(inout) :: self
    type(c_ptr), intent(in) :: problem
    type(nonsmooth_settings), intent(in) :: settings
    integer :: k, last

    if (allocated(settings%loss)) then
        do k = lbound(settings%loss, 1), ubound(settings%loss, 1)
            associate (it => settings%loss(k))
                last = merge(self%m, it%last, it%last == huge(it%last))
                call check(self, nso_problem_set_loss(problem, wide(it%first - 1), &
                    wide(last) - it%first + 1, it%loss, it%parameter))
            end associate
        end do
    end if
    if (allocated(settings%constraint_upper)) self%constraints = size(settings%constraint_upper)
    if (allocated(settings%constraint_lower)) then
        if (self%constraints == 0) self%constraints = size(settings%constraint_lower)
        call check_length(self, "constraint_lower", size(settings%constraint_lower), &
            self%constraints)
    end if
    if (allocated(settings%constraint_upper)) then
        call check_length(self, "constraint_upper", size(settings%constraint_upper), &
            self%constraints)
    end if
    if (self%error == NSO_OK .and. self%constraints > 0) then
        call check(self, nso_problem_set_constraints(problem, wide(self%constraints), &
            settings%constraint_lower, settings%constraint_upper))
    end if
    self%primal = settings%primal
    if (self%error == NSO_OK) call check(self, nso_problem_set_primal(problem, wide(self%primal)))
end subroutine state_settings

subroutine state_functions(self, problem, declare)
    class(nonsmooth_solver), intent(inout) :: self
    type(c_ptr), intent(in) :: problem
    integer(c_int32_t), intent(in), optional :: declare(:)
    integer(c_int32_t), parameter :: requests(7) = [NSO_ASK_RESIDUAL, NSO_ASK_JACOBIAN, &
        NSO_ASK_OBJECTIVE, NSO_ASK_SUBGRADIENT, NSO_ASK_PROX, NSO_ASK_SMOOTHING, &
        NSO_ASK_SMOOTHING_JACOBIAN]
    logical :: given(size(requests)), is_scalar
    integer :: k

    given = [associated(self%residual), &
        associated(self%jacobian) .or. associated(self%sparse_jacobian), &
        associated(self%objective), associated(self%subgradient), associated(self%prox), &
        associated(self%smoothing), &
        associated(self%smoothing_jacobian) .or. associated(self%sparse_smoothing_jacobian)]
    if (associated(self%model)) then
        is_scalar = self%kind == NSO_MINIMIZE .and. self%constraints == 0
        given(:4) = given(:4) .or. [.not. is_scalar, &
            .not. is_scalar .and. self%model%has_derivative, &
            is_scalar .and. .not. self%model%has_derivative, &
            is_scalar .and. self%model%has_derivative]
    end if
    do k = 1, size(requests)
        if (given(k)) call check(self, nso_problem_declare(problem, requests(k)))
    end do
    if (.not. present(declare)) return
    do k = 1, size(declare)
        call check(self, nso_problem_declare(problem, declare(k)))
    end do
end subroutine state_functions

subroutine state_sparsity(self, problem, rows, columns)
    class(nonsmooth_solver), intent(inout) :: self
    type(c_ptr), intent(in) :: problem
    integer, intent(in), optional :: rows(:), columns(:)

    if (present(rows) .neqv. present(columns)) then
        call fail(self, NSO_ERROR_ARGUMENT, "only one of rows and columns is given; pass both")
    else if (.not. present(rows)) then
        if (associated(self%sparse_jacobian) .or. &
                associated(self%sparse_smoothing_jacobian)) then
            call fail(self, NSO_ERROR_ARGUMENT, "a sparse Jacobian needs rows and columns")
        end if
    else if (associated(self%jacobian) .or. associated(self%smoothing_jacobian)) then
        call fail(self, NSO_ERROR_ARGUMENT, "rows and columns are given with a dense &
            &Jacobian; pass sparse_jacobian or sparse_smoothing_jacobian instead")
    else
        call check_length(self, "columns", size(columns), size(rows))
        if (self%error /= NSO_OK) return
        self%triplets = size(rows)
        call check(self, nso_problem_set_sparsity(problem, size(rows, kind=c_int64_t), &
            wide(rows), wide(columns), index_base))
    end if
end subroutine state_sparsity

!> Copies a value for each variable, or one number for all. What is left unallocated is NULL.
subroutine spread_over(self, name, given, values)
    class(nonsmooth_solver), intent(inout) :: self
    character(len=*), intent(in) :: name
    real(dp), intent(in) :: given(:)
    real(dp), allocatable, intent(out) :: values(:)

    if (self%error /= NSO_OK) return
    if (size(given) == 1) then
        allocate (values(self%n), source=given(1))
    else
        call check_length(self, name, size(given), self%n)
        allocate (values, source=given)
    end if
end subroutine spread_over

!> Releases the solver. It is safe to call twice. During its own run it only cancels.
subroutine free(self)
    class(nonsmooth_solver), intent(inout) :: self

    if (self%busy) then
        call self%cancel()
        return
    end if
    if (is_live(self)) call nso_solver_free(self%handle)
    self%handle = c_null_ptr
    if (allocated(self%anchor)) deallocate (self%anchor)
    nullify (self%residual, self%jacobian, self%sparse_jacobian, self%smoothing, self%prox)
    nullify (self%smoothing_jacobian, self%sparse_smoothing_jacobian, self%objective)
    nullify (self%subgradient, self%monitor, self%model)
end subroutine free

impure elemental subroutine finalize(self)
    type(nonsmooth_solver), intent(inout) :: self
    call free(self)
end subroutine finalize

impure elemental subroutine forbid_copy(self, other)
    class(nonsmooth_solver), intent(inout) :: self
    class(nonsmooth_solver), intent(in) :: other
    if (is_live(other)) error stop "nonsmooth: a solver cannot be copied; create another"
    call self%free()
end subroutine forbid_copy
