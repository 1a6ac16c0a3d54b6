"""Work that is done outside requests: fits, tracker syncs and webhook deliveries, and their recovery."""
