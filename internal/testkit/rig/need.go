// Package rig lets tests run against real parts on a machine with no hardware: private JACK,
// PipeWire and PulseAudio servers, and Debian's kernel under QEMU. Only tests import it.
package rig

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// Need returns the path of a program. If the program is missing the test is skipped, or fails
// when CI=true, with the name of the Debian package that has it.
func Need(t testing.TB, program, debianPackage string) string {
	t.Helper()
	// A plain user's PATH lacks the folders where Debian keeps tools such as ip and modprobe.
	for _, folder := range []string{"", "/usr/sbin", "/sbin"} {
		if path, err := exec.LookPath(filepath.Join(folder, program)); err == nil {
			return path
		}
	}
	lack(t, "needs %s: install the Debian package %s", program, debianPackage)
	return ""
}

// NeedFile is Need for a file or folder, and returns its path.
func NeedFile(t testing.TB, path, debianPackage string) string {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		lack(t, "needs %s: install the Debian package %s", path, debianPackage)
	}
	return path
}

// NeedModule is NeedFile for a file that npm installs.
func NeedModule(t testing.TB, path string) string {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		lack(t, "needs %s: run npm ci", path)
	}
	return path
}

// slowVariable asks for the slow tests too, as CI does.
const slowVariable = "KEYSTACK_SLOW_TESTS"

// Slow skips a test that takes long, for a reason such as "it boots a kernel", unless those are asked for.
// With -short it skips it in any case.
func Slow(t testing.TB, reason string) {
	t.Helper()
	if SlowButIdle(t, reason); testing.Short() {
		t.Skip(reason)
	}
}

// SlowButIdle is Slow for a test that only waits, and so takes no longer in the short pass under the race detector.
func SlowButIdle(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv(slowVariable) == "" {
		t.Skipf("%s: set %s=1 to run it", reason, slowVariable)
	}
}

// lack ends a test that cannot run here. In CI a skip would hide a missing install step.
func lack(t testing.TB, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

// patience is how long a rig waits for anything. Only a failing test waits it out.
const patience = time.Minute

// Until polls for a condition, and fails the test if it does not come within a minute.
// The format says what was awaited. It is applied at the end, so a Stringer shows the last state.
func Until(t testing.TB, condition func() bool, format string, args ...any) {
	t.Helper()
	for deadline := time.Now().Add(patience); !condition(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("timed out waiting for %s", fmt.Sprintf(format, args...))
		}
	}
}
