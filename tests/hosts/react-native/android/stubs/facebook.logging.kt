package com.facebook.common.logging

object FLog {
  fun w(tag: String, message: String, cause: Throwable? = null) {}

  fun e(tag: String, message: String, cause: Throwable? = null) {}
}
