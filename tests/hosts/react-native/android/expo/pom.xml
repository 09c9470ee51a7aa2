<?xml version="1.0" encoding="UTF-8"?>
<!-- The jars for running Expo's Android code on a JVM. Maven only fetches them, for scripts/test/android.mjs. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>rill-fetch</groupId>
  <artifactId>expo-on-a-jvm</artifactId>
  <version>0</version>
  <packaging>pom</packaging>

  <!-- What Expo has beyond React Native's jars, as in its android/build.gradle. Its Okio takes the place of the older. -->
  <dependencies>
    <dependency>
      <groupId>org.jetbrains.kotlinx</groupId>
      <artifactId>kotlinx-coroutines-core-jvm</artifactId>
      <version>1.10.2</version>
    </dependency>
    <dependency>
      <groupId>com.squareup.okio</groupId>
      <artifactId>okio</artifactId>
      <version>3.16.0</version>
    </dependency>
    <dependency>
      <groupId>com.squareup.zstd</groupId>
      <artifactId>zstd-kmp-okio-jvm</artifactId>
      <version>0.4.0</version>
    </dependency>
    <dependency>
      <groupId>org.brotli</groupId>
      <artifactId>dec</artifactId>
      <version>0.1.2</version>
    </dependency>
  </dependencies>
</project>
