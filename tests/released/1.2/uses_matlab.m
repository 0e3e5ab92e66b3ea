% SPDX-License-Identifier: GPL-3.0-or-later
% Uses the MATLAB function of release 1.2.
paths = [1; -0.5; 0.8; -1];
measure = @(probe) 10 * log10(abs(4 + (1 - 2 * probe) * paths)^2);
[states, result] = irs_aim(measure, 'elements', 4, 'levels', 2, 'unit', 'db', 'probes', 60, ...
                           'no_waves', true, 'command', {'gr_irs'});
assert(isequal(states, [0, 1, 0, 1]) && strcmp(result.verdict, 'beam'));
assert(isempty(irs_aim(@(probe) 1, 'elements', 4, 'probes', 60)));
[~, identifier] = lastwarn();
assert(strcmp(identifier, 'gr_irs:noBeam'));
calls = {@() irs_aim(1), 'gr_irs:usage'; @() irs_aim(measure, 'elements', -1), 'gr_irs:failed'};
for row = 1:2
    identifier = '';
    try
        calls{row, 1}();
    catch failure
        identifier = failure.identifier;
    end
    assert(strcmp(identifier, calls{row, 2}));
end
disp('all is as released');
