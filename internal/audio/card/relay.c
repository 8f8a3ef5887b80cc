//go:build cgo

#include "_cgo_export.h"

#include <stdlib.h>

#ifdef __linux__
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

// nap sleeps until standby ends, but no longer than lets the device be seen to run.
static void nap(const uint32_t *standby) {
	const struct { long seconds, nanoseconds; } longest = {0, 500000000}; // the kernel's, whatever libc's time_t is
	syscall(SYS_futex, standby, FUTEX_WAIT_PRIVATE, 1, &longest);
}
#else
static void nap(const uint32_t *standby) {}
#endif

struct relay {
	uintptr_t handle;
	const uint32_t *standby;
	uint32_t skipped;
	bool naps;
};

// The first fields of miniaudio's ma_device, whose header only malgo can include.
typedef struct device_head {
	void *context;
	uint32_t type, rate, state;
	void (*on_data)(struct device_head *, void *, const void *, uint32_t);
	void *on_notification, *on_stop;
	relay *user_data;
} device_head;

static bool on_standby(relay *r) {
	return __atomic_load_n(r->standby, __ATOMIC_SEQ_CST);
}

// miniaudio has cleared the output.
static void on_data(device_head *device, void *out, const void *in, uint32_t frames) {
	relay *r = device->user_data;
	if (on_standby(r)) {
		__atomic_fetch_add(&r->skipped, 1, __ATOMIC_RELAXED);
		if (r->naps)
			nap(r->standby);
		if (on_standby(r))
			return;
	}
	keystackCardProcess(r->handle, out, (float *)in, frames, relay_skipped(r));
}

relay *relay_new(bool naps) {
	relay *r = calloc(1, sizeof *r);
	if (r)
		r->naps = naps;
	return r;
}

bool relay_attach(relay *r, void *device) {
	device_head *head = device;
	if (!r || head->user_data != r) // a later miniaudio may move its fields
		return false;
	head->on_data = on_data;
	return true;
}

void relay_connect(relay *r, uintptr_t handle, const uint32_t *standby) {
	r->handle = handle;
	r->standby = standby;
}

uint32_t relay_skipped(relay *r) {
	return __atomic_load_n(&r->skipped, __ATOMIC_RELAXED);
}
