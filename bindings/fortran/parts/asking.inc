! Part of nonsmooth.f90: ask and tell.

!> While `status` is NSO_RUNNING, gives an NSO_ASK_ request, its point, and its mu or lambda.
!> NSO_ASK_PROGRESS needs no answer.
recursive subroutine ask(self, status, request, x, parameter, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    integer, intent(out) :: status, request
    real(dp), intent(inout) :: x(:)
    real(dp), intent(out), optional :: parameter
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: wanted
    real(dp) :: asked

    wanted = NSO_ASK_PROGRESS
    asked = 0
    if (is_ready(self)) then
        call note(self, nso_solver_ask(self%handle, wanted, wide(size(x)), x, asked))
        if (is_progress(self, wanted)) call consult_monitor(self)
    end if
    status = self%status
    request = wanted
    if (present(parameter)) parameter = asked
    if (self%error /= NSO_OK) status = self%error
    call report(self, stat, errmsg)
end subroutine ask

!> Answers the last request with values, with f, or with both. A dense Jacobian goes by columns.
subroutine tell(self, values, f, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    real(dp), intent(in), optional :: values(:), f
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(dp) :: told

    told = 0
    if (present(f)) told = f
    if (is_ready(self)) then
        if (present(values)) then
            call check(self, &
                nso_solver_tell(self%handle, told, size(values, kind=c_int64_t), values))
        else
            call check(self, nso_solver_tell(self%handle, told, wide(0)))
        end if
    end if
    call report(self, stat, errmsg)
end subroutine tell

!> As `ask`, for `count` points, which fill the first columns of x(n, batch_size). Progress is
!> dealt with here.
recursive subroutine ask_batch(self, status, request, count, x, parameter, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    integer, intent(out) :: status, request, count
    real(dp), intent(inout) :: x(:, :)
    real(dp), intent(out), optional :: parameter
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(c_int32_t) :: wanted
    integer(c_int64_t) :: points
    real(dp) :: asked

    wanted = NSO_ASK_PROGRESS
    points = 0
    asked = 0
    do while (is_ready(self))
        call note(self, nso_solver_ask_batch(self%handle, wanted, wide(size(x, 2)), points, &
            wide(size(x, 1)), x, asked))
        if (.not. is_progress(self, wanted)) exit
        call consult_monitor(self)
    end do
    status = merge(self%status, self%error, self%error == NSO_OK)
    request = wanted
    count = merge(int(points), 0, status == NSO_RUNNING)
    if (present(parameter)) parameter = asked
    call report(self, stat, errmsg)
end subroutine ask_batch

!> Answers the last batch with a column of values for each point, an f for each, or both.
subroutine tell_batch(self, values, f, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    real(dp), intent(in), optional :: values(:, :), f(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(dp), allocatable :: each_f(:)
    integer :: count

    if (is_ready(self)) then
        count = 0
        if (present(f)) allocate (each_f, source=f)
        if (present(f)) count = size(f)
        if (.not. present(values)) then
            call check(self, nso_solver_tell_batch(self%handle, wide(count), each_f, wide(0)))
        else if (present(f) .and. count /= size(values, 2)) then
            call check_length(self, "f", count, size(values, 2))
        else
            call check(self, nso_solver_tell_batch(self%handle, wide(size(values, 2)), each_f, &
                wide(size(values, 1)), values))
        end if
    end if
    call report(self, stat, errmsg)
end subroutine tell_batch

logical function is_progress(self, request)
    class(nonsmooth_solver), intent(in) :: self
    integer(c_int32_t), intent(in) :: request
    is_progress = self%error == NSO_OK .and. self%status == NSO_RUNNING .and. &
        request == NSO_ASK_PROGRESS
end function is_progress
