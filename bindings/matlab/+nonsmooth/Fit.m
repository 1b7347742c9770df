classdef Fit
    %FIT What nonsmooth.curvefit returns. It displays each parameter with its standard error.
    %
    %   See also nonsmooth.curvefit.
    properties (SetAccess = private)
        % The parameters, in the shape of P0.
        p
        % These two are empty if the run was cut short.
        standard_errors
        covariance
        % As from nonsmooth.leastsquares. The residuals are weighted.
        exitflag
        output
        % The rows that were left out, for a missing value or a weight of 0.
        omitted
    end

    methods
        function self = Fit(p, exitflag, output, omitted)
            self.p = p;
            self.standard_errors = output.standard_errors;
            self.covariance = output.covariance;
            self.exitflag = exitflag;
            self.output = output;
            self.omitted = omitted;
        end

        function disp(self)
            fprintf('%s\n', self.output.message);
            for j = 1:numel(self.p)
                fprintf('  p(%d) = %.7g', j, self.p(j));
                if ~isempty(self.standard_errors)
                    fprintf(' +/- %.3g', self.standard_errors(j));
                end
                fprintf('\n');
            end
        end
    end
end
