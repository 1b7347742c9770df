// Eigen's vectors, matrices and expressions, as arguments and in functions.
#include <Eigen/Core>
#include <nonsmooth.hpp>

#include "check.h"

using Eigen::MatrixXd;
using Eigen::VectorXd;
using namespace nonsmooth;

namespace {

/// Three rows and two columns, so that a transposed Jacobian cannot pass.
VectorXd values(const VectorXd &x) {
    return Eigen::Vector3d(x[0] * x[1] - 2, x[0] - 1, 3 * (x[1] - 2));
}

MatrixXd slopes(const VectorXd &x) {
    return (MatrixXd(3, 2) << x[1], x[0], 1, 0, 0, 3).finished();
}

template <class F, class J> void solves_with(F residual, J jacobian) {
    for (const Layout layout : {Layout::column_major, Layout::row_major}) {
        Problem problem(Kind::least_squares, 2, 3);
        problem.residual(residual).jacobian(jacobian).layout(layout);
        const auto x = solve(problem, VectorXd::Zero(2), {{"check_derivatives", 1}}).x;
        CHECK_NEAR(std::hypot(x[0] - 1, x[1] - 2), 0, 1e-7);
    }
}

void a_block_is_read_by_its_own_entries() {
    MatrixXd matrix(3, 3);
    matrix << 1, 4, 7, 2, 5, 8, 3, 6, 9;
    CHECK(Vector(matrix.topLeftCorner(2, 2)) == Vector({1, 2, 4, 5}));
    CHECK(Vector(matrix.row(1)) == Vector({2, 5, 8}));
    CHECK(Vector(2 * matrix.col(0)) == Vector({2, 4, 6}));
    CHECK(Input(matrix).size() == 9);
    bool is_refused = false;
    try {
        Input(matrix.topLeftCorner(2, 2));
    } catch (const Error &) {
        is_refused = true;
    }
    CHECK(is_refused);
}

} // namespace

int main() try {
    a_block_is_read_by_its_own_entries();
    solves_with(values, slopes);
    using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    solves_with([](const Eigen::Vector2d &x, VectorXd &r) { r = values(x); },
                [](const VectorXd &x, RowMajor &J) { J = slopes(x); });
    solves_with([](const Eigen::Ref<const VectorXd> &x, Eigen::Ref<VectorXd> r) { r = values(x); },
                [](const VectorXd &x, Eigen::Ref<MatrixXd> J) { J = slopes(x); });
    const auto norm = [](const VectorXd &x, VectorXd &g) {
        return g = x.cwiseSign(), x.lpNorm<1>();
    };
    CHECK_NEAR(minimize(norm, VectorXd::Ones(3)).objective, 0, 1e-6);
    return check_summary();
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
