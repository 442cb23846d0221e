//go:build !windows

package awake

func keep() (release func()) { return func() {} }
