package android.provider

object MediaStore {
  object MediaColumns {
    const val DISPLAY_NAME = "_display_name"
  }
}
