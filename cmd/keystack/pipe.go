package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
)

// A pipe is a file on which a call may wait for ever. Go restarts the calls that a signal breaks,
// so a pipe leaves such a call behind once the command is interrupted. The call keeps its buffer.
type pipe struct {
	ctx  context.Context
	file *os.File
}

// isPipe takes the results of a Stat.
func isPipe(info fs.FileInfo, err error) bool {
	return err == nil && info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0
}

// asPipe reports false for a stream that never makes its user wait long.
func asPipe(ctx context.Context, stream any) (pipe, bool) {
	file, ok := stream.(*os.File)
	return pipe{ctx, file}, ok && isPipe(file.Stat())
}

// openPipe waits for a program to open the FIFO's other end.
func openPipe(ctx context.Context, path string, flag int) (*os.File, error) {
	return unlessInterrupted(ctx, func() (*os.File, error) { return os.OpenFile(path, flag, 0) })
}

// readPathUnlessInterrupted calls a reader that opens its own file, which may be a FIFO.
func readPathUnlessInterrupted[T any](ctx context.Context, path string, read func(string) (T, error)) (T, error) {
	if !isPipe(os.Stat(path)) {
		return read(path)
	}
	result, err := unlessInterrupted(ctx, func() (T, error) { return read(path) })
	if errors.Is(err, context.Canceled) {
		err = blame(path, err)
	}
	return result, err
}

func (p pipe) Read(data []byte) (int, error) {
	return unlessInterrupted(p.ctx, func() (int, error) { return p.file.Read(data) })
}

func (p pipe) Write(data []byte) (int, error) {
	return unlessInterrupted(p.ctx, func() (int, error) { return p.file.Write(data) })
}

func unlessInterrupted[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var result, none T
	if err := ctx.Err(); err != nil {
		return none, err
	}
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
