"""Files, encodings, spans and unsaved buffers."""
