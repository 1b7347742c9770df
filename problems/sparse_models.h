/* Sparse monotone complementarity problems of any size, written for these tests. */
#ifndef SPARSE_MODELS_H
#define SPARSE_MODELS_H

#include "problems/complementarity.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    CP_MEMBRANE,  /* one-sided */
    CP_WIND,      /* not symmetric */
    CP_REACTION,  /* nonlinear */
    CP_TORSION,   /* boxed */
    CP_CONTROL,   /* a KKT system with a zero diagonal block */
    CP_TRANSPORT, /* a linear programme */
    CP_QUADRATIC, /* a quadratic programme whose Hessian is singular */
    CP_SPARSE_MODELS
} cp_model;

/* It has at most k^2 variables, for k >= 8, and starts from zero. */
cp_problem cp_sparse_model(cp_model model, int k);
/* The membrane in a wind that varies across it. No weights on its rows make it symmetric. */
cp_problem cp_shear(int k);

#ifdef __cplusplus
}
#endif
#endif
