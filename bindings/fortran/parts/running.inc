! Part of nonsmooth.f90: starting, stepping and solving.

!> Begins a run. The lines of `verbosity` go to output_unit.
subroutine start(self, x0, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    real(dp), intent(in) :: x0(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_ready(self)) then
        if (self%has_options) self%is_verbose = figure(self%handle, "verbosity"//c_null_char) > 0
        if (self%is_verbose) call check(self, nso_solver_keep_log(self%handle, 1_c_int32_t))
        call check(self, nso_solver_start(self%handle, wide(size(x0)), x0))
        if (associated(self%model)) self%model%is_stopped = .false.
        if (self%error == NSO_OK) self%status = NSO_RUNNING
    end if
    call report(self, stat, errmsg)
end subroutine start

!> One iteration. `status` is NSO_RUNNING, or how the run ended.
recursive subroutine step(self, status, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    integer, intent(out) :: status
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_ready(self)) call drive(self, is_one_step=.true.)
    status = self%status
    if (self%error /= NSO_OK) status = self%error
    call report(self, stat, errmsg)
end subroutine step

!> Steps until the run ends. x receives the best point, even after an error in the run.
recursive subroutine solve(self, x, result, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    real(dp), intent(inout) :: x(:)
    type(nonsmooth_result), intent(out) :: result
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer :: error

    if (is_ready(self)) call check_length(self, "x", size(x), self%n)
    if (self%error == NSO_OK) call drive(self, is_one_step=.false.)
    call self%result(x, result, error)
    if (self%error /= NSO_OK) then
        result%status = self%error
        result%message = self%error_text
    end if
    call report(self, stat, errmsg)
end subroutine solve

!> Ends the run with NSO_STOPPED, before the next call of any of your functions.
subroutine cancel(self)
    class(nonsmooth_solver), intent(in) :: self
    if (is_live(self)) call nso_solver_cancel(self%handle)
end subroutine cancel

!> Takes note of how the run stands.
subroutine note(self, status)
    class(nonsmooth_solver), intent(inout) :: self
    integer(c_int32_t), intent(in) :: status
    call check(self, status)
    if (self%is_verbose) call print_log(self)
    if (status /= NSO_ERROR_ARGUMENT) self%status = status
end subroutine note

subroutine print_log(self)
    class(nonsmooth_solver), intent(in) :: self
    character(len=:), allocatable :: lines
    integer :: first, last

    call copy_text(nso_solver_take_log(self%handle, index_base, message_words), lines)
    first = 1
    do last = 1, len(lines)
        if (lines(last:last) /= achar(10)) cycle
        write (output_unit, "(a)") lines(first:last - 1)
        first = last + 1
    end do
    flush (output_unit)
end subroutine print_log

recursive subroutine consult_monitor(self)
    class(nonsmooth_solver), intent(inout) :: self
    if (.not. associated(self%monitor)) return
    self%busy = .true.
    if (self%monitor(self)) call self%cancel()
    self%busy = .false.
    self%error = NSO_OK
end subroutine consult_monitor

recursive subroutine drive(self, is_one_step)
    class(nonsmooth_solver), intent(inout), target :: self
    logical, intent(in) :: is_one_step
    type(drive_call), target :: under_way
    integer(c_int32_t) :: status

    under_way%solver => self
    under_way%is_one_step = is_one_step
    status = nso_solver_drive(self%handle, c_funloc(answer), c_loc(under_way))
    call note(self, status)
end subroutine drive

!> The nso_answer_fn of every run.
recursive integer(c_int32_t) function answer(user, request, n, x, parameter, f, len, values) &
        bind(c, name="")
    type(c_ptr), value :: user
    integer(c_int32_t), value :: request
    integer(c_int64_t), value :: n, len
    real(dp), intent(in) :: x(n)
    real(dp), value :: parameter
    real(dp), intent(inout) :: f, values(len)
    integer(c_int32_t), parameter :: go_on = 0, hold = -1
    type(drive_call), pointer :: under_way

    call c_f_pointer(user, under_way)
    associate (self => under_way%solver)
        if (self%is_verbose) call print_log(self)
        if (request == NSO_ASK_PROGRESS) then
            call consult_monitor(self)
            answer = merge(hold, go_on, under_way%is_one_step)
            return
        end if
        self%busy = .true.
        call self%evaluate(int(request), x, parameter, f, values)
        answer = merge(go_on, hold, self%busy)
        if (self%busy) self%error = NSO_OK
        self%busy = .false.
    end associate
end function answer

!> Answers one request of `step` or `solve` from the procedures given to `create`. An override
!> writes f and values as for `tell`, and may call `cancel` to give up.
recursive subroutine evaluate(self, request, x, parameter, f, values)
    class(nonsmooth_solver), intent(inout) :: self
    integer, intent(in) :: request
    real(dp), intent(in) :: x(:), parameter
    real(dp), intent(inout) :: f, values(:)

    if (request == NSO_ASK_RESIDUAL .and. associated(self%residual)) then
        call self%residual(x, values)
    else if (request == NSO_ASK_JACOBIAN .and. associated(self%sparse_jacobian)) then
        call self%sparse_jacobian(x, values)
    else if (request == NSO_ASK_SMOOTHING .and. associated(self%smoothing)) then
        call self%smoothing(x, parameter, values)
    else if (request == NSO_ASK_SMOOTHING_JACOBIAN .and. &
            associated(self%sparse_smoothing_jacobian)) then
        call self%sparse_smoothing_jacobian(x, parameter, values)
    else if (request == NSO_ASK_OBJECTIVE .and. associated(self%objective)) then
        call self%objective(x, f)
    else if (request == NSO_ASK_SUBGRADIENT .and. associated(self%subgradient)) then
        call self%subgradient(x, f, values)
    else if (request == NSO_ASK_PROX .and. associated(self%prox)) then
        call self%prox(x, parameter, f, values)
    else if ((request == NSO_ASK_JACOBIAN .and. associated(self%jacobian)) .or. (request == &
            NSO_ASK_SMOOTHING_JACOBIAN .and. associated(self%smoothing_jacobian))) then
        call call_dense(self, request, x, parameter, values)
    else if (associated(self%model)) then
        call call_model(self, request, x, f, values)
    else
        call give_up(self, "a declared request has no procedure; override evaluate, or drive &
            &this run by ask and tell")
    end if
end subroutine evaluate

!> Leaves the request unanswered, which `answer` sees from `busy`.
subroutine give_up(self, text)
    class(nonsmooth_solver), intent(inout) :: self
    character(len=*), intent(in) :: text
    self%busy = .false.
    call fail(self, NSO_ERROR_STATE, text)
end subroutine give_up

!> Gives the flat values the shape of a matrix.
recursive subroutine call_dense(self, request, x, mu, jac)
    class(nonsmooth_solver), intent(in) :: self
    integer, intent(in) :: request
    real(dp), intent(in) :: x(:), mu
    real(dp), intent(inout) :: jac(self%m + self%constraints, self%n)

    if (request == NSO_ASK_JACOBIAN .and. associated(self%jacobian)) then
        call self%jacobian(x, jac)
    else if (request == NSO_ASK_JACOBIAN) then
        call self%model%jacobian(x, jac)
    else
        call self%smoothing_jacobian(x, mu, jac)
    end if
end subroutine call_dense
