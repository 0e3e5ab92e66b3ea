% SPDX-License-Identifier: GPL-3.0-or-later
% Writes the octave_*.mat files and log.csv here, with GNU Octave: octave-cli write.m
probes = 24;
configs = mod(floor(((1:probes)' * 37 + 11) ./ 2 .^ (5:-1:0)), 2);
S21 = (3 + (1 - 2 * configs) * exp(1i * (1:6)')) / 1000;
rssi_dbm = 20 * log10(abs(S21));
dlmwrite('log.csv', [configs rssi_dbm], 'precision', '%.15g');

note = 'hall 2';
save -v6 octave_plain.mat configs rssi_dbm note
save -v4 octave_version4.mat configs rssi_dbm
masks = logical(permute(reshape(configs', 3, 2, probes), [2 1 3]));
save -v7 octave_grid.mat masks S21
for t = 1:probes
  runs(t).pattern = char(configs(t, :) + '0');
  runs(t).result.power_dbm = rssi_dbm(t);
  states{t} = int8(configs(t, :));
end
save -v7 octave_structs.mat runs
save -v7 octave_cells.mat states rssi_dbm
