! Part of nonsmooth.f90: options, bounds and the journal, which hold from the next start on.

pure type(nonsmooth_option) function number_option(name, value) result(option)
    character(len=*), intent(in) :: name
    real(dp), intent(in) :: value
    option%name = name
    option%number = value
end function number_option

pure type(nonsmooth_option) function integer_option(name, value) result(option)
    character(len=*), intent(in) :: name
    integer, intent(in) :: value
    option = number_option(name, real(value, dp))
end function integer_option

pure type(nonsmooth_option) function switch_option(name, value) result(option)
    character(len=*), intent(in) :: name
    logical, intent(in) :: value
    option = integer_option(name, merge(1, 0, value))
end function switch_option

pure type(nonsmooth_option) function text_option(name, value) result(option)
    character(len=*), intent(in) :: name, value
    option%name = name
    option%text = adjustl(value)
    option%is_text = .true.
end function text_option

subroutine set_number(self, name, value, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    character(len=*), intent(in) :: name
    real(dp), intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (is_ready(self)) call set_option(self, number_option(name, value))
    call report(self, stat, errmsg)
end subroutine set_number

subroutine set_integer(self, name, value, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    character(len=*), intent(in) :: name
    integer, intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (is_ready(self)) call set_option(self, integer_option(name, value))
    call report(self, stat, errmsg)
end subroutine set_integer

subroutine set_switch(self, name, value, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    character(len=*), intent(in) :: name
    logical, intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (is_ready(self)) call set_option(self, switch_option(name, value))
    call report(self, stat, errmsg)
end subroutine set_switch

subroutine set_text(self, name, value, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    character(len=*), intent(in) :: name
    character(len=*), intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    if (is_ready(self)) then
        if (name == "journal") then
            call open_journal(self, value)
        else
            call set_option(self, text_option(name, value))
        end if
    end if
    call report(self, stat, errmsg)
end subroutine set_text

subroutine set_option(self, option)
    class(nonsmooth_solver), intent(inout) :: self
    type(nonsmooth_option), intent(in) :: option

    self%has_options = .true.
    if (option%name == "journal") then
        call fail(self, NSO_ERROR_OPTION, "the journal is no option; pass &
            &settings=nonsmooth_settings(journal=path)")
    else if (option%is_text) then
        call check(self, nso_solver_set_text(self%handle, trim(option%name)//c_null_char, &
            trim(option%text)//c_null_char))
    else
        call check(self, nso_solver_set_number(self%handle, trim(option%name)//c_null_char, &
            option%number))
    end if
end subroutine set_option

!> A blank path switches the journal off.
subroutine open_journal(self, path)
    class(nonsmooth_solver), intent(inout) :: self
    character(len=*), intent(in) :: path
    if (path == "") then
        call check(self, nso_solver_set_journal(self%handle))
    else
        call check(self, nso_solver_set_journal(self%handle, trim(path)//c_null_char))
    end if
end subroutine open_journal

!> A side that is left out is the kind's default: 0 below for complementarity, or no bound.
subroutine set_bounds(self, lower, upper, stat, errmsg)
    class(nonsmooth_solver), intent(inout) :: self
    real(dp), intent(in), optional :: lower(:), upper(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(dp), allocatable :: below(:), above(:)

    if (is_ready(self)) then
        if (present(lower)) call spread_over(self, "lower", lower, below)
        if (present(upper)) call spread_over(self, "upper", upper, above)
    end if
    if (self%error == NSO_OK) then
        call check(self, nso_solver_set_bounds(self%handle, wide(self%n), below, above))
    end if
    call report(self, stat, errmsg)
end subroutine set_bounds
