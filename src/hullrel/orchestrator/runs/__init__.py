"""Getting each FE case solved once: requests, the store, pools and workers."""
