! Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit.

!> The figures that every method has.
type :: nonsmooth_counters
    !> the objective at the best point
    real(dp) :: objective = huge(1.0_dp)
    !> what the convergence test bounds
    real(dp) :: stationarity = huge(1.0_dp)
    !> the iterations
    integer(c_int64_t) :: iterations = 0
    !> every call but a Jacobian's
    integer(c_int64_t) :: evaluations = 0
    !> the calls of a Jacobian
    integer(c_int64_t) :: jacobians = 0
    !> the matrices factored
    integer(c_int64_t) :: factorizations = 0
    !> the largest violation of a constraint
    real(dp) :: violation = 0
    !> the batches of calls
    integer(c_int64_t) :: rounds = 0
    !> the evaluations that the journal answered
    integer(c_int64_t) :: replayed = 0
    !> the runs that reached the best objective
    integer(c_int64_t) :: agreeing = 0
    !> the factor of the inverse of J'J
    real(dp) :: variance = 0
    !> the time on the wall clock since the start
    real(dp) :: seconds = 0
end type nonsmooth_counters

!> What a Fortran user types where a message speaks C.
character(len=*), parameter, private :: message_words = &
    "[]=()"//achar(10)// &
    "set its sparsity=give rows and columns"//achar(10)// &
    "with a sparsity=with rows and columns"//achar(10)// &
    "to the sparsity=to rows and columns"//achar(10)// &
    ", or the layout=, or its transposition"//achar(10)// &
    ", or the order of the triplets=, or the order of rows and columns"//achar(10)// &
    "if your indices count from 0, pass index_base 0=count from 1"//achar(10)// &
    " for index_base 1="//achar(10)// &
    "describing the solver=solver%describe()"//achar(10)// &
    "set or declare=give or declare"//achar(10)// &
    c_null_char
