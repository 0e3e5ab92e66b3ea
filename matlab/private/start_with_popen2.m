function child = start_with_popen2(words, notes_file)
%START_WITH_POPEN2 Does what start_with_java does, for Octave, which often has no Java.

% SPDX-License-Identifier: GPL-3.0-or-later

% The program inherits Octave's standard error, which is the file for that moment.
notes = fopen(notes_file, 'w');
console = fopen(notes_file, 'r');
dup2(stderr, console);
restore = onCleanup(@() restore_stderr(console, notes));
dup2(notes, stderr);
[to_child, from_child, pid] = popen2(words{1}, words(2:end));

child.read = @() read_text(from_child);
child.write = @(text) write_text(to_child, text);
child.close = @() [fclose(to_child), fclose(from_child)];
child.status = @() exit_status(pid);
child.kill = @() kill(pid, SIG().KILL);
end

function restore_stderr(console, notes)
dup2(console, stderr);
fclose(console);
fclose(notes);
end

function text = read_text(stream)
fclear(stream);
text = fread(stream, [1, Inf], 'char=>char');
end

function write_text(stream, text)
fputs(stream, text);
fflush(stream);
end

function status = exit_status(pid)
[ended, code] = waitpid(pid, WNOHANG());
if ended == 0
    status = [];
elseif WIFSIGNALED(code)
    status = 128 + WTERMSIG(code);
else
    status = WEXITSTATUS(code);
end
end
