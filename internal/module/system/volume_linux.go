package system

import "golang.org/x/sys/unix"

// volumeKind tells from the type of a file system what it is on. It is "" for a type that could be on anything.
func volumeKind(info *unix.Statfs_t) string {
	const zfsMagic = 0x2fc12fc1
	switch uint32(info.Type) {
	case unix.NFS_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.CEPH_SUPER_MAGIC, unix.AFS_SUPER_MAGIC:
		return "Network"
	case unix.TMPFS_MAGIC, unix.RAMFS_MAGIC:
		return "RamDisk"
	case unix.ISOFS_SUPER_MAGIC, unix.UDF_SUPER_MAGIC:
		return "CDRom"
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC, unix.OVERLAYFS_SUPER_MAGIC, zfsMagic:
		return "Fixed"
	}
	return ""
}
