"""The scaled conjugate gradient of Woldu, Zhang and Fissuh (2020), at n = 1000."""

from chained_problems import chained_problems, print_both_presets

print("                    least |        paper  evals |      default  evals")
for problem in chained_problems(1000):
    print(f"{problem.name:12} {problem.least:12.6g}", end="")
    print_both_presets(problem, algorithm="scaled_cg")
