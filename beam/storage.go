package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"fmt"
	"hash/crc32"
	"io"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/gcs"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/s3"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/module/load"
)

// fileSystem returns the file system of a path. Those for cloud storage panic if their settings are wrong.
func fileSystem(ctx context.Context, path string) (fs filesystem.Interface, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("cannot reach %s: %v", path, cause)
		}
	}()
	if fs, err = filesystem.New(ctx, path); err != nil {
		return nil, fmt.Errorf("cannot reach %s: the kinds of storage are local files, gs:// and s3://", path)
	}
	return fs, nil
}

// using calls f with the file system of a path.
func using(ctx context.Context, path string, f func(filesystem.Interface) error) error {
	fs, err := fileSystem(ctx, path)
	if err != nil {
		return err
	}
	defer fs.Close()
	return f(fs)
}

// listURL returns the matches of a pattern in name order, passing over those that a local Load would.
func listURL(ctx context.Context, pattern string) (inputs []input, err error) {
	err = using(ctx, pattern, func(fs filesystem.Interface) error {
		names, err := glob(ctx, fs, pattern)
		for _, name := range names {
			if !strings.HasSuffix(name, "/") && !load.Hidden(name, pattern) {
				inputs = append(inputs, input{Name: name, Path: name})
			}
		}
		return err
	})
	if err == nil && len(inputs) == 0 {
		err = fmt.Errorf("no file matches %s", pattern)
	}
	return inputs, err
}

// addTo reads the file into data, and returns the checksum of its bytes.
func (in input) addTo(ctx context.Context, data *source.Data) (uint32, error) {
	if source.IsStructure(in.Name) {
		return 0, fmt.Errorf("%s describes a file of records, which cannot be read through Beam; name the Loads to spread with --split", in.Name)
	}
	sum := crc32.NewIEEE()
	err := using(ctx, in.Path, func(fs filesystem.Interface) error {
		r, err := fs.OpenRead(ctx, forBeam(in.Path))
		if err != nil {
			return err
		}
		defer r.Close()
		return data.AddFile(in.Name, io.TeeReader(r, sum))
	})
	return sum.Sum32(), source.InFile(in.Name, err)
}

func readFile(ctx context.Context, path string) (data []byte, err error) {
	err = using(ctx, path, func(fs filesystem.Interface) error {
		data, err = filesystem.Read(ctx, fs, forBeam(path))
		return err
	})
	return data, err
}

func writeFile(ctx context.Context, path string, data []byte) error {
	return using(ctx, path, func(fs filesystem.Interface) error { return filesystem.Write(ctx, fs, forBeam(path), data) })
}

// listFolder returns the files in a folder whose names start with prefix, in order.
func listFolder(ctx context.Context, folder, prefix string) (paths []string, err error) {
	literal := strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(folder)
	err = using(ctx, folder, func(fs filesystem.Interface) error {
		paths, err = glob(ctx, fs, literal+"/"+prefix+"*")
		return err
	})
	return paths, err
}

// remove removes files that are on one file system, as far as that can.
func remove(ctx context.Context, paths ...string) error {
	if len(paths) == 0 {
		return nil
	}
	return using(ctx, paths[0], func(fs filesystem.Interface) (err error) {
		if remover, ok := fs.(filesystem.Remover); ok {
			for _, path := range paths {
				err = cmp.Or(err, remover.Remove(ctx, forBeam(path)))
			}
		}
		return err
	})
}

// removeFolder removes a folder of files.
func removeFolder(ctx context.Context, folder string) error {
	paths, err := listFolder(ctx, folder, "")
	err = cmp.Or(err, remove(ctx, paths...))
	_ = remove(ctx, folder) // cloud storage has no folders to remove
	return err
}

func encode[T any](value T) ([]byte, error) {
	var b bytes.Buffer
	err := gob.NewEncoder(&b).Encode(value)
	return b.Bytes(), err
}

func decode[T any](data []byte) (value T, err error) {
	err = gob.NewDecoder(bytes.NewReader(data)).Decode(&value)
	return value, err
}

func readValue[T any](ctx context.Context, path string) (value T, err error) {
	data, err := readFile(ctx, path)
	if err != nil {
		return value, err
	}
	return decode[T](data)
}

func writeValue[T any](ctx context.Context, path string, value T) error {
	data, err := encode(value)
	if err != nil {
		return err
	}
	return writeFile(ctx, path, data)
}
