static NSMutableDictionary *tasks, *jar;
static id<StubSessionDelegate> delegate;

@implementation StubCookie
+ (NSDictionary *)requestHeaderFieldsWithCookies:(NSArray *)cookies {
  return cookies.count ? @{@"Cookie" : [cookies componentsJoinedByString:@"; "]} : @{};
}
@end

@implementation StubCookieJar
+ (StubCookieJar *)sharedHTTPCookieStorage {
  jar = jar ?: [NSMutableDictionary new];
  return [self new];
}

- (NSArray *)cookies {
  return [jar.allValues sortedArrayUsingSelector:@selector(compare:)];
}

- (NSArray *)cookiesForURL:(NSURL *)url {
  return self.cookies;
}

- (void)deleteCookie:(id)cookie {
  [jar removeObjectsForKeys:[jar allKeysForObject:cookie]];
}
@end

@implementation StubConfiguration
+ (instancetype)defaultSessionConfiguration {
  return [self new];
}
@end

@implementation StubTask
- (void)resume {
  NSURLRequest *request = self.request;
  say(@{
    @"start" : self.number,
    @"method" : request.HTTPMethod,
    @"url" : request.URL.absoluteString,
    @"headers" : request.allHTTPHeaderFields ?: @{},
    @"body" : RCTNullIfNil([request.HTTPBody base64EncodedStringWithOptions:0]),
  });
}

- (void)cancel {
  say(@{@"cancel" : self.number});
}
@end

@implementation StubSession
+ (instancetype)sessionWithConfiguration:(StubConfiguration *)configuration
                                delegate:(id)given
                           delegateQueue:(StubQueue *)queue {
  delegate = given;
  tasks = [NSMutableDictionary new];
  return [self new];
}

- (StubTask *)dataTaskWithRequest:(NSURLRequest *)request {
  StubTask *task = [StubTask new];
  task.request = request;
  task.number = @(tasks.count + 1);
  tasks[task.number] = task;
  return task;
}
@end

@interface StubResponse : NSHTTPURLResponse
@property NSDictionary *info;
@end

@implementation StubResponse
- (NSURL *)URL { return [NSURL URLWithString:self.info[@"url"]]; }
- (NSInteger)statusCode { return [self.info[@"status"] integerValue]; }
- (NSDictionary *)allHeaderFields { return self.info[@"headers"]; }
- (NSString *)MIMEType { return self.info[@"type"]; }
- (NSString *)textEncodingName { return self.info[@"charset"]; }
- (long long)expectedContentLength { return [self.info[@"length"] longLongValue]; }
@end

static void redirect(StubTask *task, NSDictionary *to) {
  NSMutableURLRequest *next = [NSMutableURLRequest requestWithURL:[NSURL URLWithString:to[@"url"]]];
  next.HTTPMethod = to[@"method"];
  next.HTTPShouldHandleCookies = task.request.HTTPShouldHandleCookies;
  if ([to[@"keepsBody"] boolValue]) next.HTTPBody = task.request.HTTPBody;
  for (NSString *name in to[@"headers"]) [next setValue:to[@"headers"][name] forHTTPHeaderField:name];
  void (^follow)(NSURLRequest *) = ^(NSURLRequest *request) {
    task.request = request;
    [task resume];
  };
  [delegate URLSession:nil task:task willPerformHTTPRedirection:nil newRequest:next completionHandler:follow];
}

void reportToSession(NSNumber *number, NSString *what, id value) {
  StubTask *task = tasks[number];
  if ([what isEqual:@"cookie"] && task.request.HTTPShouldHandleCookies) {
    jar[[value componentsSeparatedByString:@"="][0]] = value;
  } else if ([what isEqual:@"sent"]) {
    int64_t sent = [value longLongValue];
    [delegate URLSession:nil task:task didSendBodyData:0 totalBytesSent:sent totalBytesExpectedToSend:0];
  } else if ([what isEqual:@"redirect"]) {
    redirect(task, value);
  } else if ([what isEqual:@"response"]) {
    StubResponse *response = [StubResponse new];
    response.info = value;
    [delegate URLSession:nil dataTask:task didReceiveResponse:response completionHandler:^(int){}];
  } else if ([what isEqual:@"data"]) {
    [delegate URLSession:nil dataTask:task didReceiveData:fromBase64(value)];
  } else if ([what isEqual:@"end"]) {
    [delegate URLSession:nil task:task didCompleteWithError:value ? RCTErrorWithMessage(value) : nil];
  }
}
