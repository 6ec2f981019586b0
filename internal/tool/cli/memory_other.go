//go:build !linux

package cli

func catchRuntimeOutOfMemory() {}
