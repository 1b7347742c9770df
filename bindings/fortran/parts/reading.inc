! Part of nonsmooth.f90: reading a solver. These may be called from a monitor.

!> A numeric option, or a figure such as "objective", "iterations" or "mu".
real(dp) function get(self, name, stat, errmsg) result(value)
    class(nonsmooth_solver), intent(in) :: self
    character(len=*), intent(in) :: name
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    value = undefined()
    call report_reading(nso_solver_get(live(self), trim(name)//c_null_char, value), &
        stat, errmsg)
end function get

!> The method's current point, which need not be the best.
subroutine iterate(self, x, stat, errmsg)
    class(nonsmooth_solver), intent(in) :: self
    real(dp), intent(inout) :: x(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    call report_reading(nso_solver_iterate(live(self), wide(size(x)), x), stat, errmsg)
end subroutine iterate

!> The best point so far, and how the run stands.
subroutine read_result(self, x, result, stat, errmsg)
    class(nonsmooth_solver), intent(in) :: self
    real(dp), intent(inout) :: x(:)
    type(nonsmooth_result), intent(out) :: result
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    ! The rest of message_words is for errors, and would slow a small solve by a twentieth.
    character(len=*), parameter :: brackets = "[]=()"//c_null_char
    integer(c_int32_t) :: status
    real(dp), allocatable :: rows(:)

    status = nso_solver_solution(live(self), wide(size(x)), x)
    if (status == NSO_OK) then
        allocate (rows(self%m + self%constraints))
        status = nso_solver_residual(self%handle, wide(size(rows)), rows)
    end if
    if (status == NSO_OK .and. self%constraints > 0) then
        result%constraints = rows(self%m + 1:)
        rows = rows(:self%m)
        allocate (result%multipliers(self%constraints))
        status = nso_solver_multipliers(self%handle, wide(self%constraints), result%multipliers)
    end if
    if (status == NSO_OK .and. self%primal > 0) then
        allocate (result%primal(self%primal))
        status = nso_solver_primal(self%handle, wide(self%primal), result%primal)
    end if
    if (status == NSO_OK .and. self%has_options) call read_statistics(self, result, status)
    call report_reading(status, stat, errmsg)
    if (status /= NSO_OK) then
        result%status = status
        call copy_text(nso_last_error_worded(index_base, message_words), result%message)
        return
    end if
    call move_alloc(rows, result%residual)
    result%status = self%status
    call copy_text(nso_solver_message_worded(self%handle, index_base, brackets), result%message)
    result%algorithm = int(figure(self%handle, "algorithm"//c_null_char))
    call read_counters(self%handle, result%nonsmooth_counters)
end subroutine read_result

!> A run that is under way, or was cut short, has none.
subroutine read_statistics(self, result, status)
    class(nonsmooth_solver), intent(in) :: self
    type(nonsmooth_result), intent(inout) :: result
    integer(c_int32_t), intent(inout) :: status

    if (figure(self%handle, "statistics"//c_null_char) < 1) return
    allocate (result%standard_errors(self%n))
    status = nso_solver_standard_errors(self%handle, wide(self%n), result%standard_errors)
    if (status /= NSO_OK) then
        deallocate (result%standard_errors)
        if (status == NSO_ERROR_STATE) status = NSO_OK
        return
    else if (self%is_sparse) then
        allocate (result%jacobian(self%triplets, 1))
    else
        allocate (result%jacobian(self%m, self%n), result%covariance(self%n, self%n))
        status = nso_solver_covariance(self%handle, wide(self%n), result%covariance)
    end if
    if (status /= NSO_OK) return
    status = nso_solver_jacobian(self%handle, size(result%jacobian, kind=c_int64_t), &
        result%jacobian)
end subroutine read_statistics

!> Progress while running, and then the test that ended the run.
function message(self) result(text)
    class(nonsmooth_solver), intent(in) :: self
    character(len=:), allocatable :: text
    call copy_text(nso_solver_message_worded(live(self), index_base, message_words), text)
end function message

!> Each option on a line, with its value, range and meaning.
function describe(self) result(text)
    class(nonsmooth_solver), intent(in) :: self
    character(len=:), allocatable :: text
    call copy_text(nso_solver_describe(live(self)), text)
end function describe

!> A figure or an option that every solver has. `name` ends in a null.
real(dp) function figure(handle, name)
    type(c_ptr), intent(in) :: handle
    character(len=*), intent(in) :: name
    if (nso_solver_get(handle, name, figure) /= NSO_OK) figure = 0
end function figure

!> A quiet NaN. The IEEE modules would save and restore the processor's state on each call.
real(dp) function undefined()
    integer(c_int64_t) :: bits
    bits = ishft(4095_c_int64_t, 51)
    undefined = transfer(bits, undefined)
end function undefined
