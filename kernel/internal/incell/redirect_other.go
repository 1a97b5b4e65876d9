//go:build !unix

package incell

func redirect(string, int) bool { return false }
