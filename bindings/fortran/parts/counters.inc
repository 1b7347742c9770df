! Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit.

subroutine read_counters(handle, counters)
    type(c_ptr), intent(in) :: handle
    type(nonsmooth_counters), intent(inout) :: counters
    counters%objective = figure(handle, "objective"//c_null_char)
    counters%stationarity = figure(handle, "stationarity"//c_null_char)
    counters%iterations = int(figure(handle, "iterations"//c_null_char), c_int64_t)
    counters%evaluations = int(figure(handle, "evaluations"//c_null_char), c_int64_t)
    counters%jacobians = int(figure(handle, "jacobians"//c_null_char), c_int64_t)
    counters%factorizations = int(figure(handle, "factorizations"//c_null_char), c_int64_t)
    counters%violation = figure(handle, "violation"//c_null_char)
    counters%rounds = int(figure(handle, "rounds"//c_null_char), c_int64_t)
    counters%replayed = int(figure(handle, "replayed"//c_null_char), c_int64_t)
    counters%agreeing = int(figure(handle, "agreeing"//c_null_char), c_int64_t)
    counters%variance = figure(handle, "variance"//c_null_char)
    counters%seconds = figure(handle, "seconds"//c_null_char)
end subroutine read_counters
