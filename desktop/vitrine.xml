<?xml version="1.0" encoding="UTF-8"?>
<!-- The formats that shared-mime-info 2.2 does not know. A type that the system has as well is
     merged with this one. Where a suffix has other uses, the file's first bytes decide. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <!-- A VRM figure is a GLB file; the system takes the suffix for VRML's. -->
  <mime-type type="model/gltf-binary">
    <glob pattern="*.vrm"/>
  </mime-type>
  <mime-type type="model/step">
    <comment>STEP 3D model</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.step"/>
    <glob pattern="*.stp"/>
  </mime-type>
  <mime-type type="model/vnd.collada+xml">
    <comment>Collada 3D model</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.dae"/>
  </mime-type>
  <mime-type type="model/x-zae">
    <comment>Zipped Collada 3D model</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.zae"/>
  </mime-type>
  <mime-type type="model/x-ply">
    <comment>PLY 3D model</comment>
    <magic>
      <match type="string" offset="0" value="ply\nformat "/>
      <match type="string" offset="0" value="ply\r\nformat "/>
    </magic>
    <glob pattern="*.ply"/>
  </mime-type>
  <mime-type type="model/x-off">
    <comment>OFF 3D model</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.off"/>
  </mime-type>
  <mime-type type="model/x-fbx">
    <comment>FBX 3D model</comment>
    <magic>
      <match type="string" offset="0" value="Kaydara FBX Binary"/>
    </magic>
    <glob pattern="*.fbx"/>
  </mime-type>
  <mime-type type="model/x-amf">
    <comment>AMF 3D model</comment>
    <magic>
      <match type="string" offset="0" value="&lt;?xml">
        <match type="string" offset="0:256" value="&lt;amf"/>
      </match>
    </magic>
    <glob pattern="*.amf"/>
  </mime-type>
  <mime-type type="model/x-splat">
    <comment>Gaussian splats</comment>
    <glob pattern="*.splat"/>
  </mime-type>
  <mime-type type="model/x-spz">
    <comment>SPZ Gaussian splats</comment>
    <glob pattern="*.spz"/>
  </mime-type>
  <mime-type type="model/x-sog">
    <comment>SOG Gaussian splats</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.sog"/>
  </mime-type>
  <mime-type type="model/x-pcd">
    <comment>PCD point cloud</comment>
    <magic>
      <match type="string" offset="0" value="# .PCD"/>
      <match type="string" offset="0" value="VERSION ."/>
      <match type="string" offset="0" value="VERSION 0."/>
    </magic>
    <glob pattern="*.pcd"/>
  </mime-type>
  <mime-type type="application/vnd.las">
    <comment>LAS point cloud</comment>
    <magic>
      <match type="string" offset="0" value="LASF"/>
    </magic>
    <glob pattern="*.las"/>
  </mime-type>
  <mime-type type="application/vnd.laszip">
    <comment>LAZ point cloud</comment>
    <glob pattern="*.laz"/>
  </mime-type>
  <mime-type type="model/x-pts">
    <comment>PTS point cloud</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.pts"/>
  </mime-type>
  <!-- Chemists have files of this name too, and their type wins where it is installed. -->
  <mime-type type="model/x-xyz">
    <comment>XYZ point cloud</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.xyz" weight="40"/>
  </mime-type>
</mime-info>
