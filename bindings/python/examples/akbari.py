"""The subgradient trust region of Akbari, Peyghami and Yousefpour (2018) at n = 100.

Beside it stand five rows of Ltrust in their Table 2.
"""

from chained_problems import chained_problems, print_both_presets

PRINTED = [(-140.0, 12383), (198.0, 1999), (198.0, 1199), (5.055e-9, 293), (2.226e-9, 882)]

print("                   Akbari  evals |        paper  evals |      default  evals")
for problem, (f, evaluations) in zip(chained_problems(100), PRINTED, strict=True):
    print(f"{problem.name:12} {f:12.4g} {evaluations:6}", end="")
    print_both_presets(problem, algorithm="subgradient_trust_region", line_search=True)
