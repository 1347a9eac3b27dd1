// A round wave guide of radius 1 and length 4, in about 5,800 tetrahedra.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 4, 1};
Physical Volume("air", 1) = {1};
Physical Surface("wall", 1) = {1};
Physical Surface("outlet", 2) = {2};
Physical Surface("inlet", 3) = {3};
Mesh.MeshSizeMin = 0.224;
Mesh.MeshSizeMax = 0.224;
