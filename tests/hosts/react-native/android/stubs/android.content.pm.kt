package android.content.pm

class ApplicationInfo

class PackageInfo(val versionName: String?)

class PackageManager {
  class NameNotFoundException : Exception()

  fun getPackageInfo(name: String, flags: Int) = PackageInfo("1.0")

  fun getApplicationInfo(name: String, flags: Int) = ApplicationInfo()

  fun getApplicationLabel(info: ApplicationInfo): CharSequence = "Fixture"
}
