NSData *fromBase64(NSString *text) {
  return text.length ? [[NSData alloc] initWithBase64EncodedString:text options:0] : [NSData new];
}

static id mapStrings(id value, NSString *(*convert)(NSString *)) {
  if ([value isKindOfClass:[NSString class]]) return convert(value);
  if ([value isKindOfClass:[NSArray class]]) {
    NSMutableArray *list = [NSMutableArray new];
    for (id each in value) [list addObject:mapStrings(each, convert)];
    return list;
  }
  if (![value isKindOfClass:[NSDictionary class]]) return value;
  NSMutableDictionary *map = [NSMutableDictionary new];
  for (id key in value) map[key] = mapStrings([value objectForKey:key], convert);
  return map;
}

static NSString *pack(NSString *text) {
  NSMutableData *units = [NSMutableData dataWithLength:text.length * 2];
  [text getCharacters:(unichar *)units.mutableBytes range:NSMakeRange(0, text.length)];
  return [units base64EncodedStringWithOptions:0];
}

static NSString *unpack(NSString *text) {
  return [[NSString alloc] initWithData:fromBase64(text) encoding:NSUTF16LittleEndianStringEncoding];
}

void say(NSDictionary *message) {
  NSData *line = [NSJSONSerialization dataWithJSONObject:mapStrings(message, pack) options:0 error:NULL];
  fwrite(line.bytes, 1, line.length, stdout);
  putchar('\n');
}

NSArray *parseLine(const std::string &line) {
  NSData *json = [NSData dataWithBytes:line.data() length:line.size()];
  return mapStrings([NSJSONSerialization JSONObjectWithData:json options:0 error:NULL], unpack);
}
