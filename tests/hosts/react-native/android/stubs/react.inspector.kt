package com.facebook.react.modules.network

/** The real one calls into C++, for the developer tools. */
internal object InspectorNetworkReporter {
  fun isDebuggingEnabled() = false

  fun reportRequestStart(vararg details: Any?) {}

  fun reportConnectionTiming(vararg details: Any?) {}

  fun reportResponseStart(vararg details: Any?) {}

  fun reportDataReceived(vararg details: Any?) {}

  fun reportResponseEnd(vararg details: Any?) {}

  fun reportRequestFailed(vararg details: Any?) {}

  fun maybeStoreResponseBody(vararg details: Any?) {}

  fun maybeStoreResponseBodyIncremental(vararg details: Any?) {}
}
