package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestFLACIsNotWrittenUnderTheNameOfAWAVFile(t *testing.T) {
	useEmptyHome(t)
	folder := t.TempDir()
	got := invoke(t, nil, "render", "demo", "--flac", "-o", filepath.Join(folder, "song.WAV"))
	if got.status != exitUsage || !strings.Contains(got.err, ".flac") || len(filesIn(t, folder)) > 0 {
		t.Errorf("got %+v", got)
	}
}
