package atomicfile

// KeepOwner does nothing on Windows, where a new file takes its rights from its folder.
func KeepOwner(_, _ string) {}
