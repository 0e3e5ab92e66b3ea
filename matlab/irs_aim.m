function [states, result] = irs_aim(measure, varargin)
%IRS_AIM Aim an intelligent reflecting surface with your own measurement.
%   STATES = IRS_AIM(MEASURE, 'elements', N) calls POWER = MEASURE(PROBE) for each probe, and
%   returns the best configuration. A configuration is a row of N states, which count from 0.
%   MEASURE sets the surface to PROBE, waits until it has settled, and returns the received
%   power. For several receivers or bands it returns a vector, the first receiver's bands first.
%   The surface is left at the last probe, so set it to STATES afterwards.
%
%   If the readings support no beam, STATES is empty and a warning gives the reason.
%
%   [STATES, RESULT] = IRS_AIM(...) also returns the whole result. RESULT.verdict is 'beam',
%   'undecided' or 'no effect'. The manual describes the other fields.
%
%   IRS_AIM(MEASURE, NAME, VALUE, ...) takes every flag of `gr_irs pipe`, with _ in place of -.
%   A switch takes true, and a flag that is repeated takes a cell array. The usual ones are:
%
%     'levels'    the states of each element; the default is 2
%     'columns'   the elements in each row of the grid, which often saves most of the probes
%     'unit'      'linear' (the default), 'db' or 'dbm'
%     'probes'    the most calls of MEASURE
%     'log'       a file that keeps each reading; 'resume', true carries on from it
%     'surface'   'NAME:PORT', to let gr_irs set the surface, also to the best configuration
%
%   One more option, 'command', says how to start gr_irs if it is not on the path. Give the
%   program's file, or a cell array of words that reach a Linux system, such as
%   {'wsl', 'gr_irs'} or {'ssh', 'HOST', 'gr_irs'}. Files and ports are then that system's.
%
%   Example, with a made-up channel in place of a bench:
%
%     paths = exp(2i * pi * rand(32, 1));
%     measure = @(probe) abs(4 + (1 - 2 * probe) * paths)^2;
%     [states, result] = irs_aim(measure, 'elements', 32, 'probes', 160);
%     fprintf('%s: %.1f dB\n', result.verdict, 10 * log10(measure(states) / result.mean_power));

% SPDX-License-Identifier: GPL-3.0-or-later

if nargin < 1 || ~isa(measure, 'function_handle')
    error('gr_irs:usage', 'The first argument must be a function handle, such as @measure.');
end
words = command_line(varargin);
notes_file = tempname();
if exist('OCTAVE_VERSION', 'builtin')
    child = start_with_popen2(words, notes_file);
elseif usejava('jvm')
    child = start_with_java(words, notes_file);
else
    error('gr_irs:usage', 'irs_aim needs Java. Start MATLAB without -nojvm.');
end
cleanup = onCleanup(@() end_child(child, notes_file));

[json, status] = converse(child, measure);
notes = strtrim(fileread(notes_file));
exit_done = 0;
exit_no_beam = 3;
if isempty(json) || (status ~= exit_done && status ~= exit_no_beam)
    error('gr_irs:failed', '%s failed, with exit status %d.\n%s', words{1}, status, notes);
end
result = jsondecode(json);
result.configuration = result.configuration(:).';
if status == exit_no_beam
    states = [];
    warning('gr_irs:noBeam', 'There is no beam; the verdict is "%s".\n%s', result.verdict, notes);
else
    states = result.configuration;
    if ~isempty(notes)
        fprintf(2, '%s\n', notes);
    end
end
end

function [json, status] = converse(child, measure)
% Answers each probe until gr_irs has ended. No call blocks for long, so Ctrl-C is heard.
json = '';
status = [];
unread = '';
while true
    stop = find(unread == newline, 1);
    if isempty(stop)
        text = child.read();
        unread = [unread, text]; %#ok<AGROW>
        if ~isempty(text)
            continue
        elseif ~isempty(status)
            return
        end
        % What it writes just before it ends is read on the next round.
        status = child.status();
        pause(0.001);
        continue
    end
    line = unread(1:stop);
    unread = unread(stop + 1:end);
    if strncmp(line, 'probe ', 6)
        child.write(power_line(measure(sscanf(line(7:end), '%d').')));
    elseif line(1) == '{'
        json = line;
    end
end
end

function line = power_line(power)
if ~isnumeric(power) || ~isvector(power) || ~isreal(power)
    error('gr_irs:usage', ['measure must return a real power, or a vector of them. ', ...
                           'For an amplitude such as S21, return abs(S21).^2.']);
end
line = [sprintf('%.17g ', double(power)), newline];
end

function end_child(child, notes_file)
% At the end of its input gr_irs closes its log and its surface. A long last fit is cut short.
patience_s = 2;
child.close();
started = tic();
while isempty(child.status())
    if toc(started) > patience_s
        child.kill();
    end
    pause(0.01);
end
delete(notes_file);
end
