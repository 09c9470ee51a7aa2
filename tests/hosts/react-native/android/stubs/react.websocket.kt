package com.facebook.react.modules.websocket

import com.facebook.react.bridge.WritableMap
import okio.ByteString

/** `BlobModule` names it. No test opens a socket. */
interface WebSocketModule {
  interface ContentHandler {
    fun onMessage(text: String, params: WritableMap)

    fun onMessage(byteString: ByteString, params: WritableMap)
  }

  fun setContentHandler(id: Int, handler: ContentHandler?)

  fun sendBinary(bytes: ByteString, id: Int)
}
