% nonsmooth: least squares, complementarity and minimisation with kinks.
%
%   leastsquares    - Least squares, where the residuals may have kinks.
%   complementarity - Nonlinear and mixed complementarity problems.
%   sumabs          - Minimise a sum of absolute values.
%   maxabs          - Minimise the largest absolute value.
%   minimax         - Minimise the largest of several functions.
%   minimize        - Minimise one function that may have kinks.
%   curvefit        - Fit a model to data, with standard errors.
%   Solver          - Any of these, one iteration at a time.
%   describe        - List an algorithm's options.
%   smooth          - Smooth approximations of abs, max and their kin.
%
% With the arguments and outputs of MATLAB's own solvers:
%   lsqnonlin, lsqcurvefit, fsolve, fminimax, fminsearch, fmincon
