// A straight guide of about 5,600 tetrahedra, which wave-guide.vf bends.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 2, 1, 4};
Mesh.MeshSizeMin = 0.19;
Mesh.MeshSizeMax = 0.19;
