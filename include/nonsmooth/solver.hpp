// A run: solving, stepping, and ask and tell.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NONSMOOTH_SOLVER_HPP
#define NONSMOOTH_SOLVER_HPP

#include <algorithm>
#include <exception>
#include <iostream>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "options.hpp"
#include "problem.hpp"

namespace nonsmooth {

/// The best point of a run, however it ended, and its Counters. For least squares, `objective` is
/// half the sum of squares. What the problem and the options did not ask for is empty.
struct Result : Counters {
    std::vector<double> x;
    /// F at x, without the constraints. For minimize, the one value is f.
    std::vector<double> residual;
    Status status;
    std::string message;
    Algorithm algorithm;
    /// The constraints' values at x, and the y for which objective + y'c is stationary.
    std::vector<double> constraints, multipliers;
    /// With the option `statistics`. The Jacobian is in the problem's layout or order of triplets.
    /// The covariance is n by n, and a sparse problem has none.
    std::vector<double> jacobian, covariance, standard_errors;
    /// With Problem::primal: the subproblems' solutions, combined.
    std::vector<double> primal;

    bool converged() const { return status == Status::ok; }
};

/// What Solver::ask wants. `x` lasts until the next ask, step or start.
struct Question {
    Request request;
    Input x;
    /// mu or lambda.
    double parameter;
};

/// What Solver::ask_batch wants: `count` points with one request. It lasts as a Question does.
struct Batch {
    Request request;
    std::size_t count;
    /// One point after another.
    Input points;
    double parameter;

    Input x(std::size_t k) const {
        const std::size_t n = points.size() / count;
        return {&points.at(k * n), n};
    }
};

/// One method on a snapshot of a problem. It can be moved but not copied, and frees itself.
/// The lines of `verbosity` go to std::cout.
class Solver {
  public:
    explicit Solver(const Problem &problem, const Options &options = {})
        : sizes_(problem.sizes_), functions_(problem.functions_) {
        auto algorithm = Algorithm::automatic;
        for (const Option &option : options)
            if (is_algorithm(option)) algorithm = std::get<Algorithm>(option.value);
        nso_solver *handle = nullptr;
        detail::check(
            nso_solver_new(problem.handle_.get(), static_cast<std::int32_t>(algorithm), &handle));
        handle_.reset(handle);
        for (const Option &option : options)
            if (!is_algorithm(option)) apply(option);
    }

    /// Sets the monitor, or an option from the next start on.
    template <class Value> Solver &set(std::string option, Value value) {
        apply(Option(std::move(option), std::move(value)));
        return *this;
    }

    /// New bounds, from the next start on.
    Solver &bounds(const Vector &lower, const Vector &upper = {}) {
        detail::check(nso_solver_set_bounds(idle(), detail::wide(sizes_.n),
                                            Problem::side("lower", lower, sizes_.n),
                                            Problem::side("upper", upper, sizes_.n)));
        return *this;
    }

    /// Begins a run. Starting again reuses the workspace.
    Solver &start(const Vector &x0) {
        detail::check_length("x0", x0.size(), sizes_.n);
        is_verbose_ = figure("verbosity") > 0;
        if (is_verbose_) detail::check(nso_solver_keep_log(idle(), 1));
        detail::check(nso_solver_start(idle(), detail::wide(sizes_.n), x0.data()));
        status_ = Status::running;
        return *this;
    }

    /// One iteration. Returns Status::running, or how the run ended. If one of your functions
    /// throws, the best point can still be read, and the next step repeats that call.
    Status step() { return drive(true); }

    /// Steps until the run ends.
    Result solve() {
        drive(false);
        return result();
    }

    /// The next request, or nothing once the run has ended. Progress needs no answer.
    std::optional<Question> ask() {
        std::int32_t request = 0;
        double parameter = 0;
        if (x_.empty()) x_.resize(sizes_.n);
        note(nso_solver_ask(idle(), &request, detail::wide(sizes_.n), x_.data(), &parameter));
        if (status_ != Status::running) return std::nullopt;
        if (request == NSO_ASK_PROGRESS) consult_monitor();
        return Question{Request{request}, {x_.data(), sizes_.n}, parameter};
    }

    /// Up to `batch_size` points that can be evaluated side by side, or nothing once the run has
    /// ended. Progress is dealt with here.
    std::optional<Batch> ask_batch() {
        const auto capacity =
            std::max(static_cast<std::size_t>(figure("batch_size")), x_.size() / sizes_.n);
        x_.resize(capacity * sizes_.n);
        while (true) {
            std::int32_t request = 0;
            std::int64_t count = 0;
            double parameter = 0;
            note(nso_solver_ask_batch(idle(), &request, detail::wide(capacity), &count,
                                      detail::wide(sizes_.n), x_.data(), &parameter));
            if (status_ != Status::running) return std::nullopt;
            count_ = static_cast<std::size_t>(count);
            if (request != NSO_ASK_PROGRESS)
                return Batch{Request{request}, count_, {x_.data(), count_ * sizes_.n}, parameter};
            consult_monitor();
        }
    }

    /// Answers a batch: each point's values, one after another, and each f if the request has one.
    void tell_batch(Input values, Input f = {}) {
        const std::size_t each = values.size() / std::max<std::size_t>(count_, 1);
        detail::check_length("values", values.size(), each * count_);
        if (f.size() > 0) detail::check_length("f", f.size(), count_);
        detail::check(nso_solver_tell_batch(idle(), detail::wide(count_),
                                            f.size() > 0 ? f.data() : nullptr, detail::wide(each),
                                            values.data()));
    }

    /// Answers with values, with f, or with both.
    void tell(Input values) { tell(0, values); }
    void tell(double f, Input values = {}) {
        detail::check(nso_solver_tell(idle(), f, detail::wide(values.size()), values.data()));
    }

    /// Ends the run with Status::stopped. It is safe from any thread or a signal handler.
    void cancel() const noexcept { nso_solver_cancel(handle_.get()); }

    /// A numeric option, or a figure such as "objective", "iterations" or "mu".
    double get(const std::string &name) const { return figure(name.c_str()); }

    /// The method's current point, which need not be the best.
    std::vector<double> iterate() const { return read(nso_solver_iterate, sizes_.n); }

    /// The best point so far.
    Result result() const {
        Result found{};
        found.x.resize(sizes_.n);
        detail::check(
            nso_solver_solution(handle_.get(), detail::wide(sizes_.n), found.x.data(), nullptr));
        found.residual = read(nso_solver_residual, sizes_.m + sizes_.constraints);
        static_cast<Counters &>(found) =
            detail::read_counters([this](const char *name) { return figure(name); });
        found.status = status_;
        found.message = message();
        found.algorithm = static_cast<Algorithm>(static_cast<std::int32_t>(figure("algorithm")));
        if (sizes_.primal > 0) found.primal = read(nso_solver_primal, sizes_.primal);
        if (sizes_.constraints > 0) {
            found.constraints.assign(found.residual.begin() + detail::wide(sizes_.m),
                                     found.residual.end());
            found.residual.resize(sizes_.m);
            found.multipliers = read(nso_solver_multipliers, sizes_.constraints);
        }
        if (figure("statistics") > 0) read_statistics(found);
        return found;
    }

    /// Progress while running, and then the test that ended the run.
    std::string message() const { return nso_solver_message(handle_.get()); }

    /// Each option on a line, with its value, range and meaning.
    std::string describe() const { return nso_solver_describe(handle_.get()); }

  private:
    struct Free {
        void operator()(nso_solver *handle) const { nso_solver_free(handle); }
    };

    /// Marks the solver busy for as long as it lives.
    class Busy {
      public:
        explicit Busy(bool &flag) : flag_(flag) { flag_ = true; }
        Busy(const Busy &) = delete;
        Busy &operator=(const Busy &) = delete;
        ~Busy() { flag_ = false; }

      private:
        bool &flag_;
    };

    nso_solver *idle() const {
        if (!busy_) return handle_.get();
        throw Error(Status::error_state, "the solver is busy in one of your functions; only read "
                                         "it or cancel it, and give a nested solve its own solver");
    }

    static bool is_algorithm(const Option &option) {
        return option.name == "algorithm" && std::holds_alternative<Algorithm>(option.value);
    }

    void apply(const Option &option) {
        nso_solver *handle = idle();
        const auto *number = std::get_if<double>(&option.value);
        const auto *text = std::get_if<std::string>(&option.value);
        const auto *monitor = std::get_if<Monitor>(&option.value);
        if (option.name == "algorithm") {
            throw Error(Status::error_option,
                        "`algorithm` takes a nonsmooth::Algorithm, when the solver is made");
        } else if (option.name == "monitor") {
            if (!monitor) throw Error(Status::error_option, "`monitor` takes a function");
            monitor_ = *monitor;
        } else if (option.name == "loss") {
            throw Error(Status::error_option,
                        "`loss` takes a nonsmooth::Loss; with a Problem, call its loss()");
        } else if (option.name == "journal") {
            if (!text)
                throw Error(Status::error_option, "`journal` takes a path, or \"\" for none");
            detail::check(nso_solver_set_journal(handle, text->empty() ? nullptr : text->c_str()));
        } else if (number) {
            detail::check(nso_solver_set_number(handle, option.name.c_str(), *number));
        } else if (text) {
            detail::check(nso_solver_set_text(handle, option.name.c_str(), text->c_str()));
        } else {
            throw Error(Status::error_option, "`" + option.name + "` takes a number or a text");
        }
    }

    double figure(const char *name) const {
        double value = 0;
        detail::check(nso_solver_get(handle_.get(), name, &value));
        return value;
    }

    /// Calls one of the functions that copy out a vector.
    template <class Copy> std::vector<double> read(Copy copy, std::size_t length) const {
        std::vector<double> values(length);
        detail::check(copy(handle_.get(), detail::wide(length), values.data()));
        return values;
    }

    /// A run that is under way, or was cut short, has none.
    void read_statistics(Result &found) const {
        const std::size_t n = sizes_.n;
        std::vector<double> errors(n);
        const nso_status status =
            nso_solver_standard_errors(handle_.get(), detail::wide(n), errors.data());
        if (status == NSO_ERROR_STATE) return;
        detail::check(status);
        found.standard_errors = std::move(errors);
        found.jacobian = read(nso_solver_jacobian, sizes_.layout ? sizes_.m * n : sizes_.triplets);
        if (!sizes_.layout) return;
        found.covariance.resize(n * n);
        detail::check(
            nso_solver_covariance(handle_.get(), detail::wide(n), found.covariance.data()));
    }

    void print_log() const {
        if (is_verbose_) std::cout << nso_solver_take_log(handle_.get(), 0, nullptr) << std::flush;
    }

    /// Takes note of how the run stands.
    void note(nso_status status) {
        status_ = Status{status};
        print_log();
        detail::check(status);
    }

    void consult_monitor() {
        const Busy busy(busy_);
        if (monitor_ && monitor_(*this)) cancel();
    }

    /// One call of nso_solver_drive. No exception may cross the library, so it is carried round.
    struct Drive {
        Solver &solver;
        bool is_one_step;
        std::exception_ptr thrown;
    };

    Status drive(bool is_one_step) {
        Drive call{*this, is_one_step, nullptr};
        note(nso_solver_drive(idle(), answer, &call));
        if (call.thrown) std::rethrow_exception(call.thrown);
        return status_;
    }

    static std::int32_t answer(void *user, std::int32_t request, std::int64_t n, const double *x,
                               double parameter, double *f, std::int64_t length, double *values) {
        constexpr std::int32_t go_on = 0, pause = -1;
        auto &[solver, is_one_step, thrown] = *static_cast<Drive *>(user);
        try {
            solver.print_log();
            if (request == NSO_ASK_PROGRESS) {
                solver.consult_monitor();
                return is_one_step ? pause : go_on;
            }
            const auto &function = solver.functions_.at(static_cast<std::size_t>(request));
            if (!function)
                throw Error(Status::error_state, "a declared request has no function; drive this "
                                                 "run by ask and tell");
            const Problem::Sizes &sizes = solver.sizes_;
            const Jacobian out({values, static_cast<std::size_t>(length)},
                               sizes.m + sizes.constraints, sizes.n, sizes.layout);
            const Busy busy(solver.busy_);
            *f = function({x, static_cast<std::size_t>(n)}, parameter, out);
            return go_on;
        } catch (...) {
            thrown = std::current_exception();
            return pause;
        }
    }

    std::unique_ptr<nso_solver, Free> handle_;
    Problem::Sizes sizes_;
    Problem::Functions functions_;
    Monitor monitor_;
    /// The points of the last ask, and their count in a batch.
    std::vector<double> x_;
    std::size_t count_ = 0;
    Status status_ = Status::running;
    bool is_verbose_ = false, busy_ = false;
};

} // namespace nonsmooth

#endif
