classdef StandInOptions
    % What OPTIMOPTIONS('lsqnonlin') returns in MATLAB, which Octave lacks: an object that lists
    % every option, some with a formula for a default.
    properties
        Algorithm = 'trust-region-reflective'
        Display = 'off'
        FiniteDifferenceStepSize = 'sqrt(eps)'
        FunctionTolerance = 1e-6
        MaxFunctionEvaluations = '100*numberOfVariables'
        MaxIterations = 400
        OutputFcn = []
        SomethingNewer = 3
        SpecifyObjectiveGradient = false
        TypicalX = 'ones(numberOfVariables,1)'
        UseParallel = false
    end
end
