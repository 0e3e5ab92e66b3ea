function words = command_line(options)
%COMMAND_LINE The words that start `gr_irs pipe`, from irs_aim's names and values.

% SPDX-License-Identifier: GPL-3.0-or-later

if mod(numel(options), 2) ~= 0
    error('gr_irs:usage', 'Options come in pairs of a name and a value, such as ''elements'', 64.');
end
command = {'gr_irs'};
flags = {};
for at = 1:2:numel(options)
    name = options{at};
    if isstring(name)
        name = char(name);
    end
    if ~ischar(name) || ~isvarname(strrep(name, '-', '_'))
        error('gr_irs:usage', 'Argument %d must be the name of an option.', at + 1);
    end
    flag = ['--', strrep(lower(name), '_', '-')];
    value = options{at + 1};
    if strcmp(flag, '--command')
        command = texts_of(name, value);
    elseif islogical(value) && isscalar(value)
        flags = [flags, repmat({flag}, 1, double(value))]; %#ok<AGROW>
    else
        % Joined to its flag, a value that begins with a dash stays a value.
        join_to_flag = @(text) [flag, '=', text];
        flags = [flags, cellfun(join_to_flag, texts_of(name, value), 'UniformOutput', false)]; %#ok<AGROW>
    end
end
if numel(command) > 1
    cellfun(@check_plain, flags);
end
words = [command, {'pipe', '--json'}, flags];
end

function texts = texts_of(name, value)
if isstring(value)
    value = cellstr(value);
elseif ~iscell(value)
    value = {value};
end
if isempty(value)
    error('gr_irs:usage', 'The option ''%s'' is empty.', name);
end
texts = cellfun(@(one) text_of(name, one), value(:).', 'UniformOutput', false);
end

function text = text_of(name, value)
if isstring(value)
    value = char(value);
end
if isempty(value)
    error('gr_irs:usage', 'The option ''%s'' is empty.', name);
elseif ischar(value) && isrow(value)
    text = value;
elseif isa(value, 'uint64') && isscalar(value)
    % A seed may have more digits than a double holds.
    text = sprintf('%u', value);
elseif isnumeric(value) && isreal(value) && isvector(value)
    text = sprintf(',%.17g', value);
    text = text(2:end);
else
    error('gr_irs:usage', 'The option ''%s'' must be text, real numbers, true or false.', name);
end
end

function check_plain(flag)
% ssh and wsl hand their words to a shell, and other programs do not, so no quoting suits all.
plain = ['a':'z', 'A':'Z', '0':'9', '_.,:/=+@-'];
if any(double(flag) < 128 & ~ismember(flag, plain))
    error('gr_irs:usage', ['%s: a shell may read the options of a ''command'' of several words. ', ...
                           'Use only letters, digits and _.,:/=+@- in them.'], flag);
end
end
