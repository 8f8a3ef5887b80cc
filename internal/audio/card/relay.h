// The callback that miniaudio makes for each block. malgo's own takes a lock, and always enters Go.

#include <stdbool.h>
#include <stdint.h>

typedef struct relay relay;

// relay_new makes a relay. One that naps lets the device run dry on standby.
relay *relay_new(bool naps);
// relay_attach takes over the callback of a stopped device whose user data is the relay.
bool relay_attach(relay *r, void *device);
// relay_connect comes before the device starts. No block goes to Go while *standby is set.
void relay_connect(relay *r, uintptr_t handle, const uint32_t *standby);
// relay_skipped counts the blocks that were left silent on standby.
uint32_t relay_skipped(relay *r);
