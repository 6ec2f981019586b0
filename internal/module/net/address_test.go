package net

import "testing"

func TestMessageStaysOnLoopbackUnlessToldOtherwise(t *testing.T) {
	for host, want := range map[string]string{"": "127.0.0.1:4000", "::1": "[::1]:4000", "127.0.0.2:81": "127.0.0.2:81"} {
		if got := (&post{host: host, port: 4000}).address(); got != want {
			t.Errorf("for the host %q, got %s, want %s", host, got, want)
		}
	}
}
