function child = start_with_java(words, notes_file)
%START_WITH_JAVA Starts a program, with no shell, and sends its standard error to NOTES_FILE.
%   CHILD holds functions. read() gives the output that has arrived, write(TEXT) sends input,
%   close() ends the input, status() is the exit status or empty while it runs, and kill() ends it.

% SPDX-License-Identifier: GPL-3.0-or-later

list = javaObject('java.util.ArrayList');
for at = 1:numel(words)
    list.add(javaObject('java.lang.String', words{at}));
end
builder = javaObject('java.lang.ProcessBuilder', list);
builder.directory(javaObject('java.io.File', pwd()));
builder.redirectError(javaObject('java.io.File', notes_file));
hide_matlabs_libraries(builder.environment());
try
    process = builder.start();
catch failure
    if exist(notes_file, 'file')
        delete(notes_file);
    end
    error('gr_irs:failed', 'Cannot start %s. Give its full path as the option ''command''.\n%s', ...
          words{1}, regexp(failure.message, 'java\.io[^\n]*', 'match', 'once'));
end
reader = javaObject('java.io.BufferedReader', ...
                    javaObject('java.io.InputStreamReader', process.getInputStream(), 'UTF-8'));
% A PrintWriter does not throw if the program has ended, which its exit status will explain.
writer = javaObject('java.io.PrintWriter', process.getOutputStream());

child.read = @() read_line(reader);
child.write = @(text) write_text(writer, text);
child.close = @() writer.close();
child.status = @() exit_status(process);
child.kill = @() process.destroyForcibly();
end

function hide_matlabs_libraries(environment)
% On Linux MATLAB puts its own folders first, whose libstdc++ may be too old for gr_irs and ssh.
folders = strsplit(getenv('LD_LIBRARY_PATH'), ':');
folders = folders(cellfun(@isempty, strfind(folders, '/glnxa64')));
changed = javaObject('java.util.HashMap');
changed.put('LD_LIBRARY_PATH', javaObject('java.lang.String', strjoin(folders, ':')));
environment.putAll(changed);
end

function text = read_line(reader)
text = '';
if reader.ready()
    text = [char(reader.readLine()), newline];
end
end

function write_text(writer, text)
writer.write(javaObject('java.lang.String', text));
writer.flush();
end

function status = exit_status(process)
status = [];
if ~process.isAlive()
    status = process.exitValue();
end
end
