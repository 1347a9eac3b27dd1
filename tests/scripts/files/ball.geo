SetFactory("OpenCASCADE");
Sphere(1)={0,0,0,1};
Mesh.MeshSizeMin=0.6;Mesh.MeshSizeMax=0.6;
Physical Surface("skin",3)={1};Physical Volume("ball",4)={1};
