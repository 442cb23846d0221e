// Package awake keeps Windows from going to sleep for lack of input. The screen
// may still turn off, and closing the lid still does what it is set to do.
package awake

// Keep holds off sleep until release is called. On other systems it does nothing.
func Keep() (release func()) { return keep() }
