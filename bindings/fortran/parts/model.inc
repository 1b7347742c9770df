! Part of nonsmooth.f90: the procedures of a nonsmooth_model, until an extension overrides them.

recursive subroutine call_model(self, request, x, f, values)
    class(nonsmooth_solver), intent(inout) :: self
    integer, intent(in) :: request
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: f, values(:)

    self%model%lacking = ""
    if (request == NSO_ASK_RESIDUAL) call self%model%residual(x, values)
    if (request == NSO_ASK_OBJECTIVE) call self%model%objective(x, f)
    if (request == NSO_ASK_SUBGRADIENT) call self%model%subgradient(x, f, values)
    if (request == NSO_ASK_JACOBIAN .and. self%is_sparse) then
        call self%model%sparse_jacobian(x, values)
    else if (request == NSO_ASK_JACOBIAN) then
        call call_dense(self, request, x, 0.0_dp, values)
    end if
    if (self%model%is_stopped) call self%cancel()
    if (self%model%lacking == "") return
    call give_up(self, "the model has no "//trim(self%model%lacking)//"; bind one to its type")
end subroutine call_model

!> Ends the run with NSO_STOPPED, once the procedure that calls this has returned.
subroutine stop_run(self)
    class(nonsmooth_model), intent(inout) :: self
    self%is_stopped = .true.
end subroutine stop_run

! What these write is never read. It only keeps compilers from warning of unused arguments.

subroutine no_residual(self, x, r)
    class(nonsmooth_model), intent(inout) :: self
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: r(:)
    r = size(x)
    self%lacking = "residual"
end subroutine no_residual

!> `jac` holds zeros on entry.
subroutine no_jacobian(self, x, jac)
    class(nonsmooth_model), intent(inout) :: self
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: jac(:, :)
    jac = size(x)
    self%lacking = "jacobian"
end subroutine no_jacobian

subroutine no_sparse_jacobian(self, x, values)
    class(nonsmooth_model), intent(inout) :: self
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: values(:)
    values = size(x)
    self%lacking = "sparse_jacobian"
end subroutine no_sparse_jacobian

subroutine no_objective(self, x, f)
    class(nonsmooth_model), intent(inout) :: self
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: f
    f = size(x)
    self%lacking = "objective"
end subroutine no_objective

subroutine no_subgradient(self, x, f, g)
    class(nonsmooth_model), intent(inout) :: self
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: f, g(:)
    f = size(x)
    g = f
    self%lacking = "subgradient"
end subroutine no_subgradient
