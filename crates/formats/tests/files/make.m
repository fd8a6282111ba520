% Writes the files named octave-* in this folder: run `octave-cli make.m` there.

% The default header names the user and the machine.
save_header_format_string("# Created by Octave");

% The only table is inside two structures, among one variable of each other kind.
mask.edge.y = single([0 0 2000]);
mask.edge.x = int16([0; 1500; 0]);
mask.units = "mm";
r = 1:0.1:1.3;
A = [1 0.75 0.25 0];
distance = 4e7;
global note;
note = "# name: x\n# type: scalar\n1";
cells = {1, [1 2; 3 4], {"a", mask}};
records(2).x = [1 2 3];
phases = [1+2i 3];
flags = [true false];
cube = ones(2, 2, 2);
none = [];
names = {"mask", "r", "A", "distance", "note", "cells", "records", "phases", "flags", "cube", "none"};
save("-hdf5", "octave-all.h5", names{:});

x = distance;
shift = @(t) t + x;
thin = sparse([0 0; 1.5 0; 0 2]);
identity = eye(2);
save("-text", "octave-all.txt", names{:}, "shift", "thin", "identity");

edge = [0 0; 0 1500; 2000 0];
columns = {"y", "x"};
units = {"mm", "mm"};
save("-text", "-zip", "octave-text.gz", "edge", "columns", "units");
save("-v6", "-zip", "octave-v6.gz", "edge", "columns", "units");

% A rectangle, in the formats that a plain save gives.
x = [0 4 4 0];
y = [0 0 3 3];
save("octave-default.mat", "x", "y");
save("octave-y-x.txt", "y", "x");
save("-hdf5", "octave-xy.h5", "x", "y");
