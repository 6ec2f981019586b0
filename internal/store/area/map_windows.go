package area

import (
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// mapsHoldFiles says that a file cannot be replaced while it is mapped.
const mapsHoldFiles = true

func mapFile(f *os.File, size int64) (*mapping, error) {
	section, err := windows.CreateFileMapping(windows.Handle(f.Fd()), nil, windows.PAGE_READONLY, uint32(size>>32), uint32(size), nil)
	if err != nil {
		return nil, err
	}
	address, err := windows.MapViewOfFile(section, windows.FILE_MAP_READ, 0, 0, uintptr(size))
	_ = windows.CloseHandle(section) // the view keeps it
	if err != nil {
		return nil, err
	}
	return &mapping{unsafe.Slice(*(**byte)(unsafe.Pointer(&address)), size)}, nil
}

func unmapFile(data []byte) {
	_ = windows.UnmapViewOfFile(uintptr(unsafe.Pointer(unsafe.SliceData(data)))) // it fails only for memory that is no map
}
