! Part of nonsmooth.f90: errors.
! A method keeps its first failure in the solver, and reports it as it returns.

logical function is_live(self)
    class(nonsmooth_solver), intent(in) :: self
    is_live = allocated(self%anchor)
    if (is_live) is_live = self%home == address_of(self%anchor)
end function is_live

!> As a number, which stays defined when a pointer would not.
integer(c_intptr_t) function address_of(anchor)
    integer(c_int32_t), intent(in), target, optional :: anchor
    address_of = 0
    if (present(anchor)) address_of = transfer(c_loc(anchor), address_of)
end function address_of

!> The handle, or NULL, which the library refuses.
type(c_ptr) function live(self)
    class(nonsmooth_solver), intent(in) :: self
    live = c_null_ptr
    if (is_live(self)) live = self%handle
end function live

!> Begins a method that changes the solver.
logical function is_ready(self)
    class(nonsmooth_solver), intent(inout) :: self

    self%error = NSO_OK
    if (.not. is_live(self)) then
        call fail(self, NSO_ERROR_STATE, "the solver is freed, copied or not yet made; &
            &call its create first")
    else if (self%busy) then
        call fail(self, NSO_ERROR_STATE, "the solver is busy in one of your procedures; only &
            &read it or cancel it, and give a nested solve its own solver")
    end if
    is_ready = self%error == NSO_OK
end function is_ready

subroutine check(self, status)
    class(nonsmooth_solver), intent(inout) :: self
    integer(c_int32_t), intent(in) :: status
    if (status >= 0 .or. self%error /= NSO_OK) return
    self%error = status
    call copy_text(nso_last_error_worded(index_base, message_words), self%error_text)
end subroutine check

subroutine fail(self, status, text)
    class(nonsmooth_solver), intent(inout) :: self
    integer(c_int32_t), intent(in) :: status
    character(len=*), intent(in) :: text
    if (self%error /= NSO_OK) return
    self%error = status
    self%error_text = text
end subroutine fail

subroutine check_length(self, name, length, wanted)
    class(nonsmooth_solver), intent(inout) :: self
    character(len=*), intent(in) :: name
    integer, intent(in) :: length, wanted
    character(len=100) :: text
    if (length == wanted) return
    write (text, "(3a, i0, a, i0, a)") "the length of ", name, " is ", length, "; pass ", &
        wanted, " values"
    call fail(self, NSO_ERROR_ARGUMENT, trim(text))
end subroutine check_length

subroutine report(self, stat, errmsg)
    class(nonsmooth_solver), intent(in) :: self
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (present(stat)) stat = self%error
    if (self%error == NSO_OK) return
    if (.not. present(stat)) error stop "nonsmooth: "//self%error_text
    if (present(errmsg)) errmsg = self%error_text
end subroutine report

!> As `report`, for a method that may not change the solver.
subroutine report_reading(status, stat, errmsg)
    integer(c_int32_t), intent(in) :: status
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=:), allocatable :: text

    if (present(stat)) stat = status
    if (status == NSO_OK) return
    call copy_text(nso_last_error_worded(index_base, message_words), text)
    if (.not. present(stat)) error stop "nonsmooth: "//text
    if (present(errmsg)) errmsg = text
end subroutine report_reading

!> Not a function: gfortran keeps the length of a text result in static memory.
subroutine copy_text(address, text)
    type(c_ptr), intent(in) :: address
    character(len=:), allocatable, intent(out) :: text
    character(kind=c_char), pointer, contiguous :: letters(:)
    integer :: k
    interface
        integer(c_size_t) function strlen(text) bind(c, name="strlen")
            import :: c_ptr, c_size_t
            implicit none
            type(c_ptr), value :: text
        end function strlen
    end interface

    call c_f_pointer(address, letters, [strlen(address)])
    allocate (character(len=size(letters)) :: text)
    do k = 1, len(text)
        text(k:k) = letters(k)
    end do
end subroutine copy_text

elemental integer(c_int64_t) function wide(number)
    integer, intent(in) :: number
    wide = int(number, c_int64_t)
end function wide
