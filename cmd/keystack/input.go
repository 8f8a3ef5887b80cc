package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// input is a file, or standard input, that a command reads.
type input struct {
	name   string // for messages
	reader io.Reader
	file   *os.File // nil unless it is ours to close
}

// openInput opens a path, or takes standard input for "-". Its errors ask for what is wanted,
// such as "a MIDI file".
func openInput(c *console, path, wanted string) (*input, error) {
	if path == standardStream {
		if isTerminal(c.in) {
			return nil, usagef("- would read from the terminal: pipe in %s, or name one", wanted)
		}
		return newInput(c, "standard input", c.in), nil
	}
	var file *os.File
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, errNoFile(path)
	case err == nil && info.IsDir():
		return nil, fmt.Errorf("%s is a folder: name %s in it", path, wanted)
	case isPipe(info, err):
		file, err = openPipe(c.ctx, path, os.O_RDONLY)
	default:
		file, err = os.Open(path)
	}
	if err != nil {
		return nil, blame(path, err)
	}
	in := newInput(c, path, file)
	in.file = file
	return in, nil
}

func newInput(c *console, name string, reader io.Reader) *input {
	if p, ok := asPipe(c.ctx, reader); ok {
		reader = p
	}
	return &input{name: name, reader: reader}
}

func errNoFile(path string) error {
	return fmt.Errorf("%s: there is no such file: check the name", path)
}

// blame puts the input's name before an error.
func (in *input) blame(err error) error { return blame(in.name, err) }

func blame(name string, err error) error {
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted while reading %s", name)
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err // which spares the name a second mention
	}
	return fmt.Errorf("%s: %w", name, err)
}

// warn reports the faults that a reader has put up with.
func (in *input) warn(c *console, warnings []string) {
	for _, warning := range warnings {
		c.warn("%s: %s", in.name, warning)
	}
}

func (in *input) close() {
	if in.file != nil {
		_ = in.file.Close() // it was only read
	}
}

// sameFile reports whether two paths lead to one file.
func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
