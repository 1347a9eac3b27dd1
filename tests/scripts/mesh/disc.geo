SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Physical Surface("plate", 3) = {1};
Physical Curve("rim", 5) = {1};
MeshSize{1} = 0.5;
