package system

import (
	"testing"

	"golang.org/x/sys/unix"
)

func TestVolumeKind(t *testing.T) {
	for want, info := range map[string]unix.Statfs_t{
		"Fixed":   {Type: unix.EXT4_SUPER_MAGIC},
		"Network": {Type: unix.NFS_SUPER_MAGIC},
		"RamDisk": {Type: unix.TMPFS_MAGIC},
		"CDRom":   {Type: unix.ISOFS_SUPER_MAGIC},
		"":        {Type: unix.FUSE_SUPER_MAGIC},
	} {
		if got := volumeKind(&info); got != want {
			t.Errorf("the type %#x is %q, want %q", info.Type, got, want)
		}
	}
}
