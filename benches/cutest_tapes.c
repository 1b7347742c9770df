/* Plays the tapes of cutest_tapes.py: each row's operations in order, its value last. */
#include <math.h>
#include <stdint.h>

enum { CONSTANT, VARIABLE, ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER };
enum { EXP = POWER + 1, LOG, SIN, COS, TAN, SQRT, ARCTAN, TANH, ABSOLUTE, COSH, SINH };

/* The operands are places in the row, but a variable's `left` is its index. */
typedef struct {
    double code, left, right, constant;
} operation;

/* The result, and its derivatives by the two operands. */
typedef struct {
    double value, by_left, by_right;
} outcome;

static outcome apply(int code, double a, double b) {
    switch (code) {
    case ADD:
        return (outcome){a + b, 1, 1};
    case SUBTRACT:
        return (outcome){a - b, 1, -1};
    case MULTIPLY:
        return (outcome){a * b, b, a};
    case DIVIDE:
        return (outcome){a / b, 1 / b, -a / b / b};
    case POWER:
        return (outcome){pow(a, b), b * pow(a, b - 1), a > 0 ? pow(a, b) * log(a) : 0};
    case EXP:
        return (outcome){exp(a), exp(a), 0};
    case LOG:
        return (outcome){log(a), 1 / a, 0};
    case SIN:
        return (outcome){sin(a), cos(a), 0};
    case COS:
        return (outcome){cos(a), -sin(a), 0};
    case TAN:
        return (outcome){tan(a), 1 + tan(a) * tan(a), 0};
    case SQRT:
        return (outcome){sqrt(a), 0.5 / sqrt(a), 0};
    case ARCTAN:
        return (outcome){atan(a), 1 / (1 + a * a), 0};
    case TANH:
        return (outcome){tanh(a), 1 - tanh(a) * tanh(a), 0};
    case ABSOLUTE:
        return (outcome){fabs(a), copysign(1, a), 0};
    case COSH:
        return (outcome){cosh(a), sinh(a), 0};
    default:
        return (outcome){sinh(a), cosh(a), 0};
    }
}

/* Writes the m values. Unless `slopes` is NULL, it gets the derivative of each operation's row by
 * that operation, which for a variable is an entry of the Jacobian. `work` is as long as the tape.
 */
void play(const operation *tape, int64_t m, const int64_t *starts, const double *x, outcome *work,
          double *values, double *slopes) {
    for (int64_t i = 0; i < m; i++) {
        const operation *row = tape + starts[i];
        const int64_t last = starts[i + 1] - starts[i] - 1;
        for (int64_t k = 0; k <= last; k++) {
            const int code = (int)row[k].code, left = (int)row[k].left, right = (int)row[k].right;
            work[k] = code > VARIABLE ? apply(code, work[left].value, work[right].value)
                                      : (outcome){code ? x[left] : row[k].constant, 0, 0};
        }
        values[i] = work[last].value;
        if (!slopes) continue;
        double *adjoint = slopes + starts[i];
        for (int64_t k = 0; k <= last; k++) adjoint[k] = k == last;
        for (int64_t k = last; k >= 0; k--) {
            if (row[k].code <= VARIABLE) continue;
            adjoint[(int)row[k].left] += adjoint[k] * work[k].by_left;
            if (row[k].code <= POWER) adjoint[(int)row[k].right] += adjoint[k] * work[k].by_right;
        }
    }
}
