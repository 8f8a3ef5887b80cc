//go:build !linux

package realtime

func request(int) bool { return false }

func drop() {}
