call assert_equal('hello from __NAME__', trim(execute('Hello')))
