/* Small models of complementarity in use, written for these tests. Each has a solution, and starts
 * from zero, from ones and from random points. */
#ifndef APPLICATIONS_H
#define APPLICATIONS_H

#include "problems/complementarity.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { CP_APPLICATIONS = 12 };
cp_problem cp_application(int index);

#ifdef __cplusplus
}
#endif
#endif
